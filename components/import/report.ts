import type { inferRouterOutputs } from "@trpc/server";
import type { Answers, ImportKind } from "@/protocol/import/answers";
import type { AppRouter } from "@/server/router";

export type Report<Kind extends ImportKind = ImportKind> = inferRouterOutputs<AppRouter>["import"][Kind];

export type AnswerProps = { report: Report; answers: Answers; onAnswers: (answers: Answers) => void };

/** A longer list is for downloading. */
export const rowsOnScreen = 50;
