/** Text as it was stored, and what someone types to find it. */
export const searchFinds = [
  { stored: "O’Neill’s Yard", typed: "o'neill's" },
  { stored: "Łódź", typed: "lodz" },
  { stored: "smørrebrød", typed: "smorrebrod" },
  { stored: "Fußball", typed: "fussball" },
  { stored: "œuvres", typed: "oeuvres" },
  { stored: "Fırın", typed: "firin" },
  { stored: "L'Atelier", typed: "l’atelier" },
  { stored: "Caffè\u00a0d´Oro", typed: "d'oro" },
  { stored: "Hawaiʻi", typed: "hawai'i" },
  { stored: "Open 9–5", typed: "9-5" },
  { stored: "Πάστα", typed: "ΠΑΣ" },
];

/** Two spellings of one address. */
export const sameEmail = [
  ["\u200bbaker@example.org", "baker@example.org"],
  ["baker@bücher.example", "baker@xn--bcher-kva.example"],
  ["Baker <baker@example.org>", "baker@example.org"],
];
