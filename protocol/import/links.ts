export type HandoverLink = { name: string; email: string | null; phone: string | null; url: string };

/** A row for a mail merge or for printing. */
export const linkCells = ({ name, email, phone, url }: HandoverLink) => [name, email, phone, url];
