import Link from "next/link";
import { type ReactNode, useMemo, useState } from "react";
import { useTranslations } from "use-intl";
import type { Conversation } from "@/client/chat/conversations";
import { excerptOf } from "@/client/search/match";
import type { MemberEntry, RecordEntry } from "@/client/search/search-index";
import { messageBody } from "@/protocol/chat/kinds";
import { limits } from "@/protocol/limits";
import { useChatTitle } from "../chat/identity";
import { SealMark } from "../sealed/sealed-text";
import { useKindName } from "../sealed/use-kind-name";
import { Avatar } from "../ui/avatar";
import { Button } from "../ui/button";
import { List, ListItem, Section } from "../ui/card";
import { DateTime } from "../ui/date-time";

const MEMBERS_AT_FIRST = 5;

/** Covers its whole row. It does not prefetch, which would tell the server what was found. */
function HitLink({ entry: { href, text }, words }: { entry: MemberEntry | RecordEntry; words: string[] }) {
  const excerpt = useMemo(() => excerptOf(text, words), [text, words]);
  return (
    <Link href={href} prefetch={false} dir="auto" className="block min-w-0 wrap-anywhere after:absolute after:inset-0">
      {excerpt.map(({ text: stretch, found }, index) =>
        found ? (
          <mark key={index} className="rounded-sm bg-warning-soft font-semibold text-ink">
            {stretch}
          </mark>
        ) : (
          stretch
        ),
      )}
    </Link>
  );
}

type HitListProps<Hit> = { title: string; hits: Hit[]; atFirst: number; children: (hit: Hit) => ReactNode };

function HitList<Hit>({ title, hits, atFirst, children }: HitListProps<Hit>) {
  const t = useTranslations("common");
  const [shown, setShown] = useState(atFirst);
  if (hits.length === 0) return null;
  return (
    <Section plain title={title}>
      <List>{hits.slice(0, shown).map(children)}</List>
      {hits.length > shown && (
        <Button className="self-center" onClick={() => setShown(shown + limits.searchHits)}>
          {t("loadMore")}
        </Button>
      )}
    </Section>
  );
}

export function MemberHits({ hits, words }: { hits: MemberEntry[]; words: string[] }) {
  const t = useTranslations("search");
  return (
    <HitList title={t("members")} hits={hits} atFirst={MEMBERS_AT_FIRST}>
      {(hit) => (
        <ListItem key={hit.id} className="hover:bg-sunken/60">
          <Avatar id={hit.id} name={hit.name} />
          <HitLink entry={hit} words={words} />
        </ListItem>
      )}
    </HitList>
  );
}

type RecordHitsProps = {
  hits: RecordEntry[];
  words: string[];
  chats: Conversation[];
  nameOf: (memberId: string) => string;
};

export function RecordHits({ hits, words, chats, nameOf }: RecordHitsProps) {
  const t = useTranslations("search");
  const kindName = useKindName();
  const titleOf = useChatTitle();
  function placeOf({ kind, circle }: RecordEntry) {
    const chat = kind === messageBody.kind && chats.find(({ subject }) => subject === circle);
    if (chat) return t(`chat.${chat.kind}`, { name: titleOf(chat) });
    return kind === null ? t("board") : kindName(kind);
  }
  return (
    <HitList title={t("records")} hits={hits} atFirst={limits.pageSize}>
      {(hit) => (
        <ListItem key={hit.key} className="hover:bg-sunken/60">
          <div className="min-w-0 flex-1">
            <p className="flex flex-wrap items-center gap-x-2 text-sm text-muted">
              {hit.opened?.mode === "sealed" && hit.opened.authorId && (
                <bdi className="font-medium text-ink wrap-anywhere">{nameOf(hit.opened.authorId)}</bdi>
              )}
              <bdi className="min-w-0 wrap-anywhere">{placeOf(hit)}</bdi>
              {hit.opened && <SealMark opened={hit.opened} />}
              <DateTime value={hit.at} format="recent" className="ms-auto" />
            </p>
            <HitLink entry={hit} words={words} />
          </div>
        </ListItem>
      )}
    </HitList>
  );
}
