/** One made-up member list, as three programs save it. */
export const memberFiles = {
  plain: `Name,Email,Phone,Balance
Bike Repair,bikes@example.org,+31 6 0000 0001,2:30
"Crèche, North",creche@example.org,,-0:45
Panadería,pan@example.org,0600000003,0
No Email Yet,,0600000004,1.5
`,
  spreadsheet: Buffer.from(
    `Leden 2026;;;
;;;
NAAM;E-mail ;Telefoon;Saldo
Bike Repair; Bikes@Example.org ;+31 6 0000 0001;2,5
Crèche, North;creche@example.org;;-0,75
;;;
Panadería;pan@example.org;0600000003;0
No Email Yet;;0600000004;1,5
`.replaceAll("\n", "\r\n"),
    "latin1",
  ),
  timeOverflow: `N,Nombre,Correo,Teléfono,Teléfono alternativo,Creado,Fecha último login,Locale,Balance
1,Bike Repair,bikes@example.org,+31 6 0000 0001,,2024-03-01 09:00:00 +0100,2026-11-02 18:20:00 +0100,es,9000
2,"Crèche, North",creche@example.org,,,2024-03-02 09:00:00 +0100,,es,-2700
3,Panadería,pan@example.org,0600000003,,2025-01-10 09:00:00 +0100,,ca,0
5,No Email Yet,,0600000004,,2025-06-10 09:00:00 +0200,,es,5400
`,
};

export const expectedMembers = [
  { name: "Bike Repair", email: "bikes@example.org", phone: "+31 6 0000 0001", balanceMinutes: 150 },
  { name: "Crèche, North", email: "creche@example.org", phone: null, balanceMinutes: -45 },
  { name: "Panadería", email: "pan@example.org", phone: "0600000003", balanceMinutes: 0 },
  { name: "No Email Yet", email: null, phone: "0600000004", balanceMinutes: 90 },
];

/** A file as the API takes it. */
export const upload = (file: string | Uint8Array) => Buffer.from(file).toString("base64url");

/** Every tenth has no email address. */
export function manyMembers(count: number): string {
  const rows = Array.from({ length: count }, (_, n) =>
    [`Neighbour ${n}`, n % 10 ? `neighbour-${n}@example.test` : "", `06${1e7 + n}`, `${n % 40}:30`].join(),
  );
  return ["Name,Email,Phone,Balance", ...rows].join("\n");
}
