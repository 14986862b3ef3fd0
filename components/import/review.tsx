import { keepPreviousData, matchQuery, useQuery, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { newAttempt } from "@/client/auth/last-step";
import type { Answers, ImportKind } from "@/protocol/import/answers";
import { defineQuery } from "../session/define-query";
import { useSession, useTRPC } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Section } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Notice } from "../ui/notice";
import { QueryState } from "../ui/query-state";
import { useToastedAction } from "../ui/use-action";
import { Counts } from "./counts";
import { LayoutFields } from "./layout-fields";
import { ProblemList } from "./problem-list";
import { Questions } from "./questions";
import type { Report } from "./report";
import { Sample } from "./sample";

type ReviewProps = { kind: ImportKind; id: string; file: string; onDone: (report: Report) => void };

/** The file is too large for a key, so its id stands for it among the things that a preview depends on. */
const previewQuery = defineQuery((ask: () => Promise<Report>, _dependsOn: object) => ask(), {
  refreshedWith: "import",
});

/** The server's preview of one file, asked for again with each answer. */
export function Review({ kind, id, file, onDone }: ReviewProps) {
  const t = useTranslations("import.preview");
  const { api } = useSession();
  const trpc = useTRPC();
  const queryClient = useQueryClient();
  const [answers, setAnswers] = useState<Answers>({});
  const [inviting, setInviting] = useState({ byMail: true, inviteAgain: false });

  const [attempt] = useState(newAttempt);

  const send = (preview: boolean): Promise<Report> =>
    kind === "members"
      ? api.import.members.mutate({ file, answers, preview, attempt, ...inviting })
      : api.import.payments.mutate({ file, answers, preview, attempt });

  const preview = useQuery({
    ...previewQuery(() => send(true), { kind, id, answers, inviting }),
    placeholderData: keepPreviousData,
    staleTime: Infinity,
    gcTime: 0,
  });

  const submit = useToastedAction(async () => {
    const report = await send(false);
    // The community changed after the preview, and a new one says how.
    if (!report.imported) return preview.refetch();
    onDone(report);
    await queryClient.invalidateQueries({ predicate: (query) => !matchQuery(trpc.import.pathFilter(), query) });
  });

  return (
    <QueryState query={preview}>
      {(report) => {
        const members = report.kind === "members" ? report : undefined;
        const changes = report.counts.added + (members ? members.counts.balanceOnly + members.counts.invited : 0);
        return (
          <>
            <ProblemList problems={report.problems} />
            <Questions report={report} answers={answers} onAnswers={setAnswers} />
            {report.ready && (
              <Section title={t("title")}>
                <Counts report={report} />
                <Sample report={report} />
                {changes === 0 && <Notice>{t("nothingNew")}</Notice>}
                {changes > 0 && !members && <Notice tone="warning">{t("plain")}</Notice>}
                {members && members.counts.notSignedUp > 0 && (
                  <Checkbox
                    label={t("inviteAgain", { count: members.counts.notSignedUp })}
                    hint={t("inviteAgainHint")}
                    checked={inviting.inviteAgain}
                    onChange={(inviteAgain) => setInviting({ ...inviting, inviteAgain })}
                  />
                )}
                {members?.canMail && members.counts.invited > 0 && (
                  <Checkbox
                    label={t("byMail")}
                    hint={t("byMailHint")}
                    checked={inviting.byMail}
                    onChange={(byMail) => setInviting({ ...inviting, byMail })}
                  />
                )}
                {changes > 0 && (
                  <Actions>
                    <Button
                      variant="primary"
                      disabled={preview.isPlaceholderData}
                      pending={submit.pending}
                      onClick={() => void submit.run()}
                    >
                      {t("submit")}
                    </Button>
                  </Actions>
                )}
              </Section>
            )}
            <LayoutFields report={report} answers={answers} onAnswers={setAnswers} />
          </>
        );
      }}
    </QueryState>
  );
}
