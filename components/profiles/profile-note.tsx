import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { loadProfileNote } from "@/client/profiles/note";
import { profileNote } from "@/protocol/profiles/kinds";
import { SealedNote } from "../sealed/sealed-note";
import { useReopen } from "../sealed/use-reopen";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { QueryState } from "../ui/query-state";

const noteQuery = defineQuery(loadProfileNote);

export function ProfileNote({ memberId }: { memberId: string }) {
  const t = useTranslations("profiles.note");
  const session = useSession();
  const options = noteQuery(session, memberId);
  const query = useQuery(options);
  useReopen(options.queryKey);
  return (
    <QueryState query={query}>
      {(note) => (
        <SealedNote
          title={t("title")}
          description={t(memberId === session.member.id ? "own" : "other")}
          note={note}
          kind={profileNote.kind}
          subject={profileNote.circle({ memberId })}
          queryKey={options.queryKey}
        />
      )}
    </QueryState>
  );
}
