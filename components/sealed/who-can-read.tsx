import { KeyRound, Lock } from "lucide-react";
import { useState } from "react";
import { useFormatter, useTranslations } from "use-intl";
import { anySpareKey } from "@/client/keyrings/readers";
import { person, type Subject } from "@/protocol/party";
import { useReaders } from "../keyrings/use-keyring-query";
import { NAME_LOADING, usePartyNames } from "../keyrings/use-party-names";
import { useSession } from "../session/session";
import { Dialog } from "../ui/dialog";
import { lazyPart } from "../ui/lazy";
import { QueryState } from "../ui/query-state";

const ReaderList = lazyPart(() => import("../keyrings/reader-list").then((module) => module.ReaderList));

const NAMES_SHOWN = 2;

/**
 * The lock line. Its readers come from the verified log, and loading them readies the keys for writing. It promises
 * nothing before then, since only the logs tell whether a reader has a spare key. A `label` replaces the promise, for
 * someone whose log ends at their leaving.
 */
export function WhoCanRead({ subject, label }: { subject: Subject; label?: string }) {
  const t = useTranslations("keys.readers");
  const format = useFormatter();
  const me = person(useSession().member.id);
  const [open, setOpen] = useState(false);
  const query = useReaders(subject);
  const readers = query.data?.readers ?? [];
  const parties = readers.filter(({ state }) => state !== "gone").map(({ party }) => party);
  const spare = anySpareKey(readers);
  const Icon = spare ? KeyRound : Lock;
  const others = parties.filter((party) => party !== me);
  const named = others.length <= NAMES_SHOWN ? others : [];
  const nameOf = usePartyNames(named);

  function summary() {
    if (parties.length === 0 || named.map(nameOf).includes(NAME_LOADING)) return t("title");
    if (others.length === 0) return t(spare ? "shared.you" : "onlyYou");
    if (named.length === 0) return t(spare ? "shared.count" : "count", { count: parties.length });
    const names = format.list([...(parties.includes(me) ? [t("youInList")] : []), ...named.map(nameOf)]);
    return t(spare ? "shared.names" : "only", { names });
  }

  return (
    <>
      <button
        type="button"
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
        className="inline-flex min-h-6 w-fit max-w-full items-center gap-1.5 text-start text-sm text-muted hover:underline"
      >
        <Icon aria-hidden className="size-3.5 shrink-0" />
        {/* Only the names are cut short, so that a long one cannot push the spare key out of sight. */}
        <span className="flex! min-w-0 flex-col wrap-anywhere">
          <span className="line-clamp-2">{label ?? summary()}</span>{" "}
          {spare && <span className="text-warning">{t("spareKey")}</span>}
        </span>
      </button>
      <Dialog open={open} onClose={() => setOpen(false)} title={label ?? t("title")}>
        <QueryState query={query}>{(data) => <ReaderList readers={data.readers} />}</QueryState>
      </Dialog>
    </>
  );
}
