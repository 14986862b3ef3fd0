import { Lock } from "lucide-react";
import { useState } from "react";
import { useFormatter, useTranslations } from "use-intl";
import { partiesIn, person, type Subject } from "@/protocol/party";
import { lazyPart } from "../ui/lazy";
import { usePartyNames } from "../keyrings/use-party-names";
import { useReaders } from "../keyrings/use-readers";
import { useSession } from "../session/session";
import { Dialog } from "../ui/dialog";
import { QueryState } from "../ui/query-state";

const ReaderList = lazyPart(() => import("../keyrings/reader-list").then((module) => module.ReaderList));

const NAMES_SHOWN = 2;

/** The lock line. Its readers come from the verified log, and loading them readies the keys for writing. */
export function WhoCanRead({ subject }: { subject: Subject }) {
  const t = useTranslations("keys.readers");
  const format = useFormatter();
  const me = person(useSession().member.id);
  const [open, setOpen] = useState(false);
  const query = useReaders(subject);
  const readers = query.data?.readers.filter(({ state }) => state !== "gone");
  const parties = readers?.map(({ party }) => party) ?? partiesIn(subject);
  const others = parties.filter((party) => party !== me);
  const named = others.length <= NAMES_SHOWN ? others : [];
  const nameOf = usePartyNames(named);

  function summary() {
    if (parties.length === 0) return t("title");
    if (others.length === 0) return t("onlyYou");
    if (named.length === 0) return t("count", { count: parties.length });
    return t("only", { names: format.list([...(parties.includes(me) ? [t("youInList")] : []), ...named.map(nameOf)]) });
  }

  return (
    <>
      <button
        type="button"
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
        className="inline-flex min-h-6 w-fit max-w-full items-center gap-1.5 text-start text-sm text-muted hover:underline"
      >
        <Lock aria-hidden className="size-3.5 shrink-0" />
        <span className="min-w-0 wrap-anywhere">{summary()}</span>
      </button>
      <Dialog open={open} onClose={() => setOpen(false)} title={t("title")}>
        <QueryState query={query}>{(data) => <ReaderList readers={data.readers} />}</QueryState>
      </Dialog>
    </>
  );
}
