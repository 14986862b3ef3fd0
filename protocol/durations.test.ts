import { expect, test } from "vitest";
import { showWait } from "./durations";

test.each([
  [1, "en", "1 second"],
  [60, "en", "1 minute"],
  [841, "nl", "15 minuten"],
  [3600, "es", "60 minutos"],
  [7201, "en", "3 hours"],
])("a wait of %i seconds reads in %s as %s", (seconds, locale, text) => expect(showWait(seconds, locale)).toBe(text));
