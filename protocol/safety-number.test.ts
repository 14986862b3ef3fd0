import { expect, test } from "vitest";
import { createWorld } from "@/testing/keys/world";
import { memberIdOf } from "./party";
import { safetyNumber } from "./safety-number";

test("both sides see the same sixty digits, and swapped keys change them", async () => {
  const { communityId, person } = createWorld();
  const [gardener, baker] = [await person(), await person()];
  const impostor = await person(memberIdOf(baker.subject));
  const number = safetyNumber(communityId, gardener.id, baker.id);
  expect(number.join(" ")).toMatch(/^(\d{5} ){11}\d{5}$/);
  expect(safetyNumber(communityId, baker.id, gardener.id)).toEqual(number);
  expect(safetyNumber(communityId, gardener.id, impostor.id)).not.toEqual(number);
});
