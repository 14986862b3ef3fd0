import { useFormatter, useTranslations } from "use-intl";
import { Download } from "lucide-react";
import { useState } from "react";
import { type ArchiveProgress, archiveOf } from "@/client/own-data/archive";
import { countMissing } from "@/client/own-data/missing";
import type { Wording } from "@/client/own-data/wording";
import { ADMINS, MODERATORS } from "@/protocol/party";
import { saveStream } from "../files/save-stream";
import { useFileErrorText } from "../files/use-download";
import { useWording as useCsvWording } from "../ledger/wording";
import { useKindName } from "../sealed/use-kind-name";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Section } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { useDateText } from "../ui/date-time";
import { Notice } from "../ui/notice";
import { Progress } from "../ui/progress";
import { ErrorState } from "../ui/query-state";
import { useLongTask } from "../ui/use-long-task";
import { useSizeText } from "../ui/use-size-text";

function ArchiveProgressBar({ progress }: { progress?: ArchiveProgress }) {
  const t = useTranslations("ownData.download");
  const files = useTranslations("files");
  const sizeText = useSizeText();
  if (!progress?.totalBytes) {
    return <Progress label={t("opening")} detail={t("opened", { count: progress?.records ?? 0 })} />;
  }
  const { doneBytes, totalBytes } = progress;
  const detail = files("progress", { done: sizeText(doneBytes), total: sizeText(totalBytes) });
  return <Progress label={t("addingFiles")} value={doneBytes} max={totalBytes} detail={detail} />;
}

function Outcome({ progress: { records, opened, missing } }: { progress: ArchiveProgress }) {
  const t = useTranslations("ownData.download");
  if (missing.length === 0) return <Notice tone="success">{t("saved")}</Notice>;
  const title = t(records > 0 && opened === 0 ? "noneOpened" : "incomplete", { count: countMissing(missing) });
  return (
    <Notice tone="warning" title={title}>
      <ul className="my-2 flex flex-col gap-2">
        {missing.map(({ what, why, items }) => (
          <li key={what + why}>
            <span className="block font-medium">{t("missing", { what, count: items.length })}</span> {why}
          </li>
        ))}
      </ul>
      <p>{t("seeReadme")}</p>
    </Notice>
  );
}

export function DownloadSection() {
  const t = useTranslations("ownData.download");
  const common = useTranslations("common");
  const session = useSession();
  const wording = useWording();
  const [withFiles, setWithFiles] = useState(true);
  const [saved, setSaved] = useState(false);
  const { run, pending, progress, error, cancel } = useLongTask<ArchiveProgress>(async (signal, onProgress) => {
    setSaved(false);
    const name = `quiet-hours-${new Date().toISOString().slice(0, 10)}.zip`;
    await saveStream({ name, content: archiveOf(session, wording, { withFiles, signal, onProgress }) }, signal);
    setSaved(true);
  });

  return (
    <Section title={t("title")} description={t("description")}>
      <Checkbox label={t("withFiles")} checked={withFiles} onChange={setWithFiles} />
      {pending && <ArchiveProgressBar progress={progress} />}
      {error !== undefined && <ErrorState error={error} />}
      {saved && progress && <Outcome progress={progress} />}
      <Actions>
        <Button variant="primary" icon={Download} pending={pending} onClick={() => run()}>
          {t("start")}
        </Button>
        {pending && <Button onClick={cancel}>{common("cancel")}</Button>}
      </Actions>
    </Section>
  );
}

function useWording(): Wording {
  const t = useTranslations("ownData.archive");
  const parties = useTranslations("keys.parties");
  const format = useFormatter();
  return {
    text: (name, values) => t(name, values),
    date: useDateText(),
    list: (names) => format.list(names),
    kind: useKindName(),
    nameless: (party) => parties(party === ADMINS ? "admins" : party === MODERATORS ? "moderators" : "former"),
    error: useFileErrorText(),
    statement: useCsvWording(),
  };
}
