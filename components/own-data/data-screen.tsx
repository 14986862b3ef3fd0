"use client";

import { useTranslations } from "use-intl";
import { SubPage } from "../ui/page";
import { DeleteSection } from "./delete-section";
import { DownloadSection } from "./download-section";
import { SealSection } from "./seal-section";

export function DataScreen() {
  const t = useTranslations("ownData");
  return (
    <SubPage title={t("title")}>
      <DownloadSection />
      <SealSection />
      <DeleteSection />
    </SubPage>
  );
}
