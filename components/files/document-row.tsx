import { useQueryClient } from "@tanstack/react-query";
import { FileIcon, ImageIcon, Lock, LogOut, Trash2, UserPlus, Users } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { type Document, leaveDocument } from "@/client/files/documents";
import { visibleName } from "@/client/files/names";
import { removing } from "@/client/removing";
import { documentCircle } from "@/protocol/files/kinds";
import { person } from "@/protocol/party";
import { ReaderList } from "../keyrings/reader-list";
import { useReaders } from "../keyrings/use-keyring-query";
import { SealedText } from "../sealed/sealed-text";
import { useSession, useTRPC } from "../session/session";
import { ListItem } from "../ui/card";
import { DateTime } from "../ui/date-time";
import { ConfirmDialog, Dialog } from "../ui/dialog";
import { Menu } from "../ui/menu";
import { QueryState } from "../ui/query-state";
import { useSizeText } from "../ui/use-size-text";
import { DownloadButton, DownloadProgress } from "./download-button";
import { Sharing } from "./sharing";

function Readers({ documentId }: { documentId: string }) {
  const query = useReaders(documentCircle(documentId));
  return <QueryState query={query}>{({ readers }) => <ReaderList readers={readers} />}</QueryState>;
}

export function DocumentRow({ document, ownerName }: { document: Document; ownerName: string }) {
  const t = useTranslations("files");
  const common = useTranslations("common");
  const session = useSession();
  const queryClient = useQueryClient();
  const sizeText = useSizeText();
  const [dialog, setDialog] = useState<"share" | "readers" | "delete" | "leave">();
  const shown = (name: typeof dialog) => ({ open: dialog === name, onClose: () => setDialog(undefined) });

  const { id, at, ownerId, readers, details } = document;
  const me = person(session.member.id);
  const own = ownerId === session.member.id;
  const file = details.ok ? details.content : undefined;
  const name = file ? visibleName(file.name) : t("unnamed");
  const Icon = file?.type.startsWith("image/") ? ImageIcon : FileIcon;
  const Audience = readers.length > 1 ? Users : Lock;
  const trpc = useTRPC();
  const refresh = () => queryClient.invalidateQueries(trpc.files.pathFilter());

  return (
    <ListItem className="flex-wrap gap-y-1 pe-2">
      <span className="flex size-10 shrink-0 items-center justify-center rounded-control bg-accent-soft text-accent max-sm:hidden">
        <Icon aria-hidden className="size-5" />
      </span>
      <div className="min-w-0 flex-1">
        <p>
          <SealedText opened={details}>{() => <span className="user-text font-medium">{name}</span>}</SealedText>
        </p>
        <p className="flex flex-wrap items-center gap-x-3 text-sm text-muted">
          {file && <span>{sizeText(file.sizeBytes)}</span>}
          <DateTime value={at} format="recent" />
          <button
            type="button"
            aria-haspopup="dialog"
            className="inline-flex min-h-6 min-w-0 items-center gap-1 text-start wrap-anywhere hover:underline"
            onClick={() => setDialog("readers")}
          >
            <Audience aria-hidden className="size-3.5 shrink-0" />
            {own ? t("sharedWith", { count: readers.length - 1 }) : t("from", { name: ownerName })}
          </button>
        </p>
      </div>
      <div className="flex">
        {file && <DownloadButton file={file} />}
        <Menu
          label={t("actions", { name })}
          items={[
            own && file && { label: t("share"), icon: UserPlus, onSelect: () => setDialog("share") },
            { label: t("readers"), icon: Lock, onSelect: () => setDialog("readers") },
            own && { label: common("delete"), icon: Trash2, danger: true, onSelect: () => setDialog("delete") },
            !own && readers.includes(me) && { label: t("leave"), icon: LogOut, onSelect: () => setDialog("leave") },
          ]}
        />
      </div>
      {file && <DownloadProgress file={file} />}

      <Dialog {...shown("share")} title={t("sharing.title")} description={<span className="user-text">{name}</span>}>
        <Sharing documentId={id} />
      </Dialog>
      <Dialog {...shown("readers")} title={t("readers")}>
        <Readers documentId={id} />
      </Dialog>
      <ConfirmDialog
        {...shown("delete")}
        danger
        title={t("deleteTitle")}
        confirmLabel={common("delete")}
        onConfirm={() => removing(session.api.files.delete.mutate({ id })).then(refresh)}
      >
        <p className="wrap-anywhere">{t("deleteText", { name })}</p>
      </ConfirmDialog>
      <ConfirmDialog
        {...shown("leave")}
        title={t("leaveTitle")}
        confirmLabel={common("remove")}
        onConfirm={() => leaveDocument(session, id).then(refresh)}
      >
        <p className="wrap-anywhere">{t("leaveText", { name })}</p>
      </ConfirmDialog>
    </ListItem>
  );
}
