import { Download } from "lucide-react";
import { useTranslations } from "use-intl";
import { csvFile } from "@/client/ledger/export";
import type { Problem } from "@/protocol/import/findings";
import { problemText } from "@/protocol/import/wording";
import { Button } from "../ui/button";
import { List, ListItem } from "../ui/card";
import { Notice } from "../ui/notice";
import { saveFile } from "../ui/save-file";
import { rowsOnScreen } from "./report";

export function ProblemList({ problems }: { problems: Problem[] }) {
  const t = useTranslations("import");
  if (problems.length === 0) return null;
  const isCut = problems.length > rowsOnScreen;

  function download() {
    const rows = problems.map((problem) => [problem.line, problemText(t, problem)]);
    saveFile("import-problems.csv", csvFile([[t("line"), t("problemList.cause")], ...rows]));
  }

  return (
    <>
      <Notice
        tone="danger"
        title={t("problemList.title", { count: problems.length })}
        action={
          isCut && (
            <Button icon={Download} onClick={download}>
              {t("problemList.download")}
            </Button>
          )
        }
      >
        {t("problemList.body")} {isCut && t("problemList.more", { count: rowsOnScreen })}
      </Notice>
      <List>
        {problems.slice(0, rowsOnScreen).map((problem, index) => {
          const message = problemText(t, problem);
          return (
            <ListItem key={index} className="wrap-anywhere">
              {problem.line === null ? message : t("atLine", { line: problem.line, message })}
            </ListItem>
          );
        })}
      </List>
    </>
  );
}
