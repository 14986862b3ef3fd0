import { Download } from "lucide-react";
import { useTranslations } from "use-intl";
import { csvFile } from "@/client/ledger/export";
import { type HandoverLink, linkCells } from "@/protocol/import/links";
import { limits } from "@/protocol/limits";
import { Actions, Button } from "../ui/button";
import { Card, Section } from "../ui/card";
import { CopyButton } from "../ui/copy-button";
import { Notice } from "../ui/notice";
import { saveFile } from "../ui/save-file";
import { Counts } from "./counts";
import { type Report, rowsOnScreen } from "./report";

function Links({ links }: { links: HandoverLink[] }) {
  const t = useTranslations("import");
  const download = () =>
    saveFile(
      "invitation-links.csv",
      csvFile([[t("fields.name"), t("fields.email"), t("fields.phone"), t("links.link")], ...links.map(linkCells)]),
    );
  return (
    <Section title={t("links.title")} description={t("links.body", { days: limits.invitationDays })}>
      <Actions>
        <Button variant="primary" icon={Download} onClick={download}>
          {t("links.download")}
        </Button>
      </Actions>
      <ul className="divide-y">
        {links.slice(0, rowsOnScreen).map(({ name, url }) => (
          <li key={url} className="flex items-center justify-between gap-3 py-2">
            <bdi className="min-w-0 wrap-anywhere">{name}</bdi>
            <CopyButton size="sm" text={url} aria-label={t("links.copy", { name })} />
          </li>
        ))}
      </ul>
      {links.length > rowsOnScreen && <p className="text-muted">{t("problemList.more", { count: rowsOnScreen })}</p>}
    </Section>
  );
}

export function ImportResult({ report, onAgain }: { report: Report; onAgain: () => void }) {
  const t = useTranslations("import.done");
  return (
    <>
      <Notice tone="success" title={t("title")} />
      <Card>
        <Counts report={report} />
      </Card>
      {report.kind === "members" && report.links.length > 0 && <Links links={report.links} />}
      <Actions>
        <Button onClick={onAgain}>{t("again")}</Button>
      </Actions>
    </>
  );
}
