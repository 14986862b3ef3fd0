import { typedEmailSchema } from "@/protocol/auth/email";

/** A problem that a form found by itself, already in the member's language. */
export class FormProblem extends Error {
  constructor(
    sentence: string,
    readonly field?: string,
  ) {
    super(sentence);
  }
}

/** The keys, under `common`, of the sentences for what any form checks before it is sent. */
type Slip = "blankField" | "notAnEmail";

/** By the field's name. */
export class FormSlips extends Error {
  constructor(readonly slips: Map<string, Slip>) {
    super("Some fields need correcting");
  }
}

function slipIn({
  value,
  required,
  inputMode,
  autocomplete,
}: HTMLInputElement | HTMLTextAreaElement): Slip | undefined {
  // Spaces count in a password.
  const blank = autocomplete.includes("password") ? value === "" : /^[\s\p{Cf}]*$/u.test(value);
  if (blank) return required ? "blankField" : undefined;
  return inputMode === "email" && !typedEmailSchema.safeParse(value).success ? "notAnEmail" : undefined;
}

const typedInto =
  ":is(textarea, input:not([type=checkbox], [type=radio], [type=file], [type=number], [type=date]))[name]:enabled";

/** The browser's own check lets spaces pass for a name, and marks no field. */
export function findSlips(form: HTMLFormElement): FormSlips | undefined {
  const slips = new Map<string, Slip>();
  for (const control of form.querySelectorAll<HTMLInputElement | HTMLTextAreaElement>(typedInto)) {
    const slip = slipIn(control);
    if (slip) slips.set(control.name, slip);
  }
  return slips.size > 0 ? new FormSlips(slips) : undefined;
}
