/** The first that matches wins: most browsers also claim to be the ones after them. */
const browsers = {
  Edge: /Edg(e|A|iOS)?\//,
  Opera: /OPR\//,
  "Samsung Internet": /SamsungBrowser\//,
  Firefox: /Firefox\/|FxiOS\//,
  Chrome: /Chrome\/|CriOS\//,
  Safari: /Safari\//,
};
const systems = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Windows: /Windows/,
  ChromeOS: /CrOS/,
  Mac: /Macintosh/,
  Linux: /Linux/,
};

const firstIn = (agent: string, patterns: Record<string, RegExp>) =>
  Object.entries(patterns).find(([, pattern]) => pattern.test(agent))?.[0];

/** Enough of a User-Agent header for a member to tell their devices apart. */
export function describeAgent(agent: string) {
  return { browser: firstIn(agent, browsers), system: firstIn(agent, systems) };
}
