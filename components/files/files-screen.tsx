"use client";

import { useInfiniteQuery, useQuery, useQueryClient } from "@tanstack/react-query";
import { FolderLock, Upload } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { useTranslations } from "use-intl";
import { type Document, listDocuments, saveDocument } from "@/client/files/documents";
import { createUploadQueue } from "@/client/files/upload-queue";
import { perSession } from "@/client/session";
import { documentDetails } from "@/protocol/files/kinds";
import { documentTopic } from "@/protocol/files/stored-file";
import { idSchema, person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { usePlainChoice } from "../sealed/plain-choice";
import { useOwnSpareKey } from "../sealed/spare-key";
import { useReopen } from "../sealed/use-reopen";
import { definePagedQuery, defineQuery } from "../session/define-query";
import { useSession, useTRPC } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { List, ListItem, Section } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { useSizeText } from "../ui/use-size-text";
import { useWatched } from "../ui/use-watched";
import { warnOnLeaving } from "../ui/warn-on-leaving";
import { DocumentRow } from "./document-row";
import { FileDrop } from "./file-drop";
import { FileInput } from "./file-input";
import { UploadRow } from "./upload-row";

const foundQuery = defineQuery(listDocuments, { refreshedWith: "files" });
const documentsQuery = definePagedQuery(listDocuments, { refreshedWith: "files" });

function Documents({ documents }: { documents: Document[] }) {
  const nameOf = usePartyNames(documents.map(({ ownerId }) => person(ownerId)));
  if (documents.length === 0) return null;
  return (
    <List>
      {documents.map((document) => (
        <DocumentRow key={document.id} document={document} ownerName={nameOf(person(document.ownerId))} />
      ))}
    </List>
  );
}

/** Where a search hit leads. It stands above the list, since the file may be many pages down. */
function Found({ id }: { id: string }) {
  const t = useTranslations("files");
  const session = useSession();
  const query = useQuery(foundQuery(session, { id }));
  return (
    <Section plain title={t("found")}>
      <QueryState query={query}>
        {({ documents }) => (documents.length > 0 ? <Documents documents={documents} /> : <Notice>{t("gone")}</Notice>)}
      </QueryState>
    </Section>
  );
}

function Allowance() {
  const t = useTranslations("files");
  const sizeText = useSizeText();
  const { data } = useQuery(useTRPC().files.allowance.queryOptions());
  if (!data) return null;
  return (
    <p className="flex flex-wrap justify-between gap-x-6 text-sm text-muted">
      <span>{t("dropHint", { largest: sizeText(data.largestFileBytes) })}</span>
      <span>{t("usage", { used: sizeText(data.usedBytes), quota: sizeText(data.quotaBytes) })}</span>
    </p>
  );
}

export function FilesScreen() {
  const t = useTranslations("files");
  const session = useSession();
  const queryClient = useQueryClient();
  const spareKey = useOwnSpareKey();
  const plain = usePlainChoice(documentDetails.kind);
  const { queue, uploads } = useUploadQueue();
  const foundId = idSchema.safeParse(useSearchParams().get("file")).data;
  const query = useInfiniteQuery(documentsQuery(session, {}));
  const filesKey = useTRPC().files.pathKey();
  useLiveRefresh(documentTopic, filesKey);
  useReopen(filesKey);

  function upload(files: File[]) {
    for (const file of files) {
      queue.add(file, async (stored) => {
        await saveDocument(session, stored, { plainConfirmed: plain.confirmed });
        void queryClient.invalidateQueries({ queryKey: filesKey });
      });
    }
  }

  const picker = (
    <FileInput
      label={t("upload")}
      onFiles={upload}
      className="min-h-11 bg-accent px-5 font-semibold text-on-accent hover:brightness-110"
    >
      <Upload className="size-[1.15em]" />
      {t("upload")}
    </FileInput>
  );

  return (
    <FileDrop onFiles={upload} className="flex-1">
      <Page
        title={t("title")}
        description={t(spareKey === false ? "description" : spareKey ? "descriptionSpareKey" : "descriptionUnknown")}
        actions={picker}
      >
        {plain.control}
        {uploads.length > 0 && (
          <List aria-label={t("inProgress")}>
            {uploads.map((queued) => (
              <ListItem key={queued.key}>
                <UploadRow upload={queued} />
              </ListItem>
            ))}
          </List>
        )}
        {foundId && <Found id={foundId} />}
        <QueryState query={query}>
          {({ pages }) => {
            const documents = pages.flatMap((page) => page.documents);
            if (documents.length === 0) {
              return (
                <EmptyState icon={FolderLock} title={t("emptyTitle")}>
                  {t("emptyText")}
                </EmptyState>
              );
            }
            const others = <Documents documents={documents.filter(({ id }) => id !== foundId)} />;
            return foundId && documents.length > 1 ? (
              <Section plain title={t("others")}>
                {others}
              </Section>
            ) : (
              others
            );
          }}
        </QueryState>
        <LoadMore query={query} />
        <Allowance />
      </Page>
    </FileDrop>
  );
}

const queueOf = perSession((session) => {
  const queue = createUploadQueue(session);
  let stopWarning: (() => void) | undefined;
  queue.subscribe(() => {
    stopWarning?.();
    if (queue.get().some(({ state }) => state === "sending")) stopWarning = warnOnLeaving();
  });
  return queue;
});

/** The uploads of the Files page. They go on while the member looks at something else. */
function useUploadQueue() {
  const queue = queueOf(useSession());
  return { queue, uploads: useWatched(queue) };
}
