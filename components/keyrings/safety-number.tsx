import { BadgeCheck } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Reader } from "@/client/keyrings/readers";
import type { Hash } from "@/protocol/crypto/hash";
import { person } from "@/protocol/party";
import { safetyNumber } from "@/protocol/safety-number";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Badge } from "../ui/badge";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { Notice } from "../ui/notice";
import { QrCode } from "../ui/qr-code";
import { QueryState } from "../ui/query-state";
import { useFragment } from "../ui/use-fragment";
import { HistoryOffer } from "./after-reset";
import { ReviewKeysButton } from "./key-review";
import { useReader } from "./use-keyring-query";
import { useSubjectName } from "./use-subject-name";

/** The section is the last on its page, and whoever scanned a code came for this answer. */
const bringIntoView = (element: HTMLElement | null) => element?.scrollIntoView({ block: "center" });

function Comparison({ reader, keyringId }: { reader: Reader; keyringId: Hash }) {
  const t = useTranslations("keys.safety");
  const review = useTranslations("keys.review");
  const { baseUrl, community, keyrings, member, vault } = useSession();
  const name = useSubjectName(reader.party);
  const groups = safetyNumber(community.id, vault.content.keyringId, keyringId);
  // The code opens this member's page on the other's phone, with the number in the fragment, which no server sees.
  const link = `${baseUrl}/members/${member.id}#safety=${groups.join("")}`;
  const scanned = new URLSearchParams(useFragment()).get("safety");
  const matches = scanned === groups.join("");

  return (
    <div className="flex flex-col gap-4">
      {reader.changed && reader.state !== "gone" && (
        <Notice tone="warning" action={<ReviewKeysButton change={{ subject: reader.party, keyringId }} />}>
          <p className="wrap-anywhere">{review("notice", { name })}</p>
        </Notice>
      )}
      <p className="text-muted">{t("how", { name })}</p>
      {scanned && (
        <div key={scanned} ref={bringIntoView}>
          <Notice tone={matches ? "success" : "danger"}>{t(matches ? "matches" : "differs", { name })}</Notice>
        </div>
      )}
      <div className="flex flex-wrap items-center gap-6">
        <QrCode text={link} label={t("code")} />
        <p dir="ltr" className="grid grid-cols-3 gap-x-4 gap-y-1 font-mono text-lg">
          {groups.map((group, index) => (
            <span key={index}>{group} </span>
          ))}
        </p>
      </div>
      {reader.custody === "assisted" && <Notice tone="warning">{t("assisted", { name })}</Notice>}
      <Actions>
        {reader.verified && (
          <Badge tone="success" icon={BadgeCheck}>
            {t("verified")}
          </Badge>
        )}
        <ActionButton
          disabled={!!scanned && !matches && !reader.verified}
          onAction={() => keyrings.setVerified(reader.party, keyringId, !reader.verified)}
        >
          {t(reader.verified ? "unmark" : "mark")}
        </ActionButton>
      </Actions>
      {!reader.changed && <HistoryOffer party={reader.party} />}
    </div>
  );
}

export function SafetyNumber({ memberId }: { memberId: string }) {
  const t = useTranslations("keys.safety");
  const { member } = useSession();
  const query = useReader(person(memberId));
  if (memberId === member.id) return null;
  return (
    <Section title={t("title")}>
      <QueryState query={query}>
        {(reader) =>
          reader.keyringId ? (
            <Comparison reader={reader} keyringId={reader.keyringId} />
          ) : (
            <p className="text-muted">{t("noKeys")}</p>
          )
        }
      </QueryState>
    </Section>
  );
}
