/** Every column that is encrypted at rest, by model, with the model's primary key. Each is a `String`. */
const atRestModels: Record<string, { id: string; fields: string[] }> = {
  Member: { id: "id", fields: ["email", "phone", "address"] },
  Credential: { id: "memberId", fields: ["totpSecret", "custodyKey"] },
  Session: { id: "id", fields: ["address"] },
  AuditEntry: { id: "sequence", fields: ["address"] },
  MailServer: { id: "singleton", fields: ["sender", "username", "password"] },
  OutgoingMail: { id: "id", fields: ["recipient", "values"] },
};

export type AtRestField = { model: string; field: string };

export const atRestColumns = Object.entries(atRestModels).flatMap(([model, { id, fields }]) =>
  fields.map((field) => ({ model, field, id })),
);
export type AtRestColumn = (typeof atRestColumns)[number];

export function isAtRest({ model, field }: AtRestField): boolean {
  return atRestModels[model]?.fields.includes(field) ?? false;
}

/** Signing in must work while the server is locked, so it goes without the address rather than being refused. */
export function isDroppedWhileLocked({ model, field }: AtRestField): boolean {
  return model === "Session" && field === "address";
}
