"use client";

import { useState } from "react";
import { useTranslations } from "use-intl";
import { toBase64 } from "@/protocol/bytes";
import { type ImportKind, importKinds } from "@/protocol/import/answers";
import { limits } from "@/protocol/limits";
import { Card } from "../ui/card";
import { Field } from "../ui/field";
import { SubPage } from "../ui/page";
import { RadioGroup } from "../ui/radio-group";
import { useToastedAction } from "../ui/use-action";
import { ImportResult } from "./import-result";
import type { Report } from "./report";
import { Review } from "./review";

export function ImportScreen() {
  const t = useTranslations("import");
  const [kind, setKind] = useState<ImportKind>("members");
  const [chosen, setChosen] = useState<{ id: string; file: string }>();
  const [result, setResult] = useState<Report>();

  const choose = useToastedAction(async (input: HTMLInputElement) => {
    const [file] = input.files ?? [];
    if (!file) return;
    // One byte past the limit is enough to be told what to do.
    const start = new Uint8Array(await file.slice(0, limits.importFileBytes + 1).arrayBuffer());
    setChosen({ id: crypto.randomUUID(), file: toBase64(start) });
  });

  function finish(report: Report) {
    setChosen(undefined);
    setResult(report);
  }

  return (
    <SubPage title={t("title")} description={t("description")}>
      {result ? (
        <ImportResult report={result} onAgain={() => setResult(undefined)} />
      ) : (
        <Card className="flex flex-col gap-5">
          <RadioGroup
            label={t("kind.label")}
            options={importKinds.map((value) => ({ value, label: t(`kind.${value}`), hint: t(`kind.${value}Hint`) }))}
            value={kind}
            onChange={setKind}
          />
          <Field
            props={{
              label: t("file.label"),
              hint: t("file.hint", { mebibytes: limits.importFileBytes / 2 ** 20, rows: limits.importRows }),
            }}
          >
            {(control) => (
              <input
                type="file"
                className="w-full min-w-0 file:me-3 file:min-h-11 file:cursor-pointer file:rounded-full file:border file:border-edge/50 file:bg-surface file:px-5 file:font-semibold file:text-ink"
                // Or choosing the same file again, once corrected, would not count as a change.
                onClick={({ currentTarget }) => {
                  currentTarget.value = "";
                  setChosen(undefined);
                }}
                onChange={({ currentTarget }) => void choose.run(currentTarget)}
                {...control}
              />
            )}
          </Field>
        </Card>
      )}
      {chosen && <Review key={`${kind} ${chosen.id}`} kind={kind} id={chosen.id} file={chosen.file} onDone={finish} />}
    </SubPage>
  );
}
