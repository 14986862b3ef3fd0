import { useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useTranslations } from "use-intl";
import { auditExportPath, auditFormats, type AuditFilter } from "@/protocol/audit/filter";
import { useTRPC } from "../session/session";
import { Actions, LinkButton } from "../ui/button";
import { Section } from "../ui/card";
import { CopyField } from "../ui/copy-button";
import { QueryState } from "../ui/query-state";

/** Links, so that the browser streams the file to disk however long it is. */
export function ExportSection({ filter }: { filter: AuditFilter }) {
  const t = useTranslations("audit.export");
  const publicKey = useQuery(useTRPC().audit.publicKey.queryOptions());
  return (
    <Section title={t("title")} description={t("description")}>
      <Actions>
        {auditFormats.map((format) => (
          <LinkButton
            key={format}
            href={`${auditExportPath}?${new URLSearchParams({ format, ...filter }).toString()}`}
            download
            prefetch={false}
            icon={Download}
          >
            {t(format)}
          </LinkButton>
        ))}
      </Actions>
      <p className="text-muted">{t("howToCheck")}</p>
      <QueryState query={publicKey}>{(text) => <CopyField label={t("publicKey")} text={text} />}</QueryState>
    </Section>
  );
}
