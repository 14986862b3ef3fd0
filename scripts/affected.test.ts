import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { chooseTests, namedTests } from "./affected";

const usesServer = 'import { start } from "@/testing/server";';
const sources = new Map(
  Object.entries({
    "server/router.ts": 'import { a } from "./features/board/posts";\nimport { b } from "./features/chat/send";',
    "server/core/start-up/serve.ts":
      'import { c } from "@/server/router";\nimport { d } from "../../platform/db/pool";',
    "server/features/board/posts.ts": 'import type { Upload } from "../files/uploads";',
    "server/features/chat/send.ts": 'import {\n  attach,\n  type Upload,\n} from "../files/uploads";',
    "testing/server.ts": 'import { serve } from "@/server/core/start-up/serve";\nimport "@/messages/en/chat.json";',
    "server/access.test.ts": usesServer,
    "server/features/board/posts.test.ts": usesServer,
    "client/board/reports.test.ts": usesServer,
    "client/chat/messages.test.ts": usesServer,
    "messages/catalogues.test.ts": "",
    "protocol/limits.test.ts": 'read("../docs/limits.md");',
    "scripts/migration/difference.test.ts": "",
    "testing/faults/kills.test.ts": 'import { createServerProcess } from "../server-process";',
    "app/(member)/board/page.tsx": 'import { Board } from "@/components/board/board";',
    "e2e/board.spec.ts": 'import { post } from "./board-steps";\nimport "../server/platform/db/pool";',
    "e2e/chat.spec.ts": "",
    "e2e/pages.spec.ts": "",
  }),
);
const candidates = [...sources.keys()].filter((file) => /\.(test|spec)\./.test(file));
const choiceFor = (file: string) => chooseTests([file], sources, candidates);

const access = "server/access.test.ts";
const board = ["client/board/reports.test.ts", "server/features/board/posts.test.ts"];
const chat = "client/chat/messages.test.ts";

test.each([
  ["a feature's server code", "server/features/board/posts.ts", [access, ...board]],
  ["a deleted file", "server/features/board/gone.ts", [access, ...board]],
  ["code that one feature runs and another takes types from", "server/features/files/uploads.ts", [access, chat]],
  ["code that the whole server runs on", "server/platform/db/pool.ts", [access, chat, ...board]],
  ["a test", chat, [chat]],
  ["a component", "components/board/card.tsx", ["e2e/board.spec.ts"]],
  ["a page", "app/(member)/board/page.tsx", ["e2e/board.spec.ts"]],
  ["a component with no browser test of its own", "components/ui/button.tsx", ["e2e/pages.spec.ts"]],
  ["a browser test's steps", "e2e/board-steps.ts", ["e2e/board.spec.ts"]],
  ["wording", "messages/en/chat.json", [chat, "messages/catalogues.test.ts", "e2e/chat.spec.ts"]],
  ["the schema", "prisma/schema/chat.prisma", [chat, "scripts/migration/difference.test.ts"]],
  ["a page of the docs that a test reads", "docs/limits.md", ["protocol/limits.test.ts"]],
  ["other prose", "README.md", []],
  ["the dependencies", "package-lock.json", candidates.filter((file) => file.includes(".test."))],
])("the choice for a change to %s", (_, changed, expected) => {
  expect([...choiceFor(changed).reasons.keys()].sort()).toEqual(expected.toSorted());
});

test("the product is built only for a test that runs it", () => {
  expect(choiceFor("server/features/board/posts.ts").needsBuild).toBe(false);
  expect(choiceFor("components/board/card.tsx").needsBuild).toBe(true);
  expect(choiceFor("testing/faults/kills.test.ts").needsBuild).toBe(true);
});

test("the tests that the rules name exist", () => {
  expect(
    Object.values(namedTests)
      .flat()
      .filter((file) => !existsSync(file)),
  ).toEqual([]);
});
