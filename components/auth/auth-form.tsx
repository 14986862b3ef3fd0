import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Unanswered } from "@/client/auth/last-step";
import { preloadPasswordSteps } from "@/client/auth/password-steps";
import { type ErrorCode, isAppError } from "@/protocol/errors";
import type { Custody } from "@/protocol/keyrings/entry";
import { Form, formText } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { Notice } from "../ui/notice";
import { TextField } from "../ui/text-field";
import { useBackToClose } from "../ui/use-back-to-close";
import { useErrorText } from "../ui/use-error-text";

const fieldAtFault: Partial<Record<ErrorCode, string>> = {
  email_taken: "email",
  email_domain_refused: "email",
  wrong_password: "password",
  password_too_short: "newPassword",
  password_too_long: "newPassword",
  recovery_key_mistyped: "recoveryKey",
  wrong_recovery_key: "recoveryKey",
  wrong_code: "code",
};

function entriesOf(data: FormData) {
  const text = (name: string) => formText(data, name);
  const custody: Custody = data.has("assisted") ? "assisted" : "private";
  return {
    name: text("name"),
    communityName: text("communityName"),
    email: text("email"),
    password: text("password"),
    newPassword: text("newPassword"),
    recoveryKey: text("recoveryKey"),
    code: text("code"),
    signOutOthers: data.has("signOutOthers"),
    custody,
  };
}

/** What was typed into the fields of this folder. One that the form lacks is empty. */
export type Entries = ReturnType<typeof entriesOf>;

const CodeAsked = createContext(false);

type AuthFormProps = {
  onSubmit: (entries: Entries) => Promise<unknown>;
  /** For a page whose answer is a recovery key, which Back would leave unseen. A dialog sees to that itself. */
  makesKey?: boolean;
  children: ReactNode;
};

/** A form that handles a password. It shows each error at its field, and asks for a code when the server wants one. */
export function AuthForm({ onSubmit, makesKey = false, children }: AuthFormProps) {
  const t = useTranslations("auth");
  const errorText = useErrorText();
  const [codeAsked, setCodeAsked] = useState(false);
  const [working, setWorking] = useState(false);
  useBackToClose(() => false, makesKey && working);
  useEffect(() => preloadPasswordSteps(), []);

  async function submit(data: FormData) {
    setWorking(true);
    try {
      await onSubmit(entriesOf(data));
    } catch (error) {
      if (isAppError(error, "second_factor_required") && !data.has("code")) return setCodeAsked(true);
      if (error instanceof Unanswered) throw new FormProblem(t("unanswered", { problem: errorText(error) }));
      // An everyday slip, which needs no request id beside it.
      if (isAppError(error, "sign_in_failed")) throw new FormProblem(errorText(error));
      const field = isAppError(error) && fieldAtFault[error.code];
      throw field && data.has(field) ? new FormProblem(errorText(error), field) : error;
    } finally {
      setWorking(false);
    }
  }

  return (
    <CodeAsked value={codeAsked}>
      <Form method="post" onSubmit={submit}>
        {!navigator.cookieEnabled && <Notice tone="warning">{t("signIn.cookiesBlocked")}</Notice>}
        {children}
      </Form>
    </CodeAsked>
  );
}

export function CodeField({ hint, autoFocus }: { hint?: string; autoFocus?: boolean }) {
  const t = useTranslations("auth.fields");
  return (
    <TextField
      name="code"
      label={t("code")}
      hint={hint ?? t("codeHint")}
      autoComplete="one-time-code"
      autoCapitalize="characters"
      spellCheck={false}
      autoFocus={autoFocus}
      required
    />
  );
}

export const CodeFieldIfAsked = () => use(CodeAsked) && <CodeField autoFocus />;
