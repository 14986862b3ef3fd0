import { BadgeCheck, Users } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "use-intl";
import { anySpareKey, type Reader } from "@/client/keyrings/readers";
import { memberIdOf, type PartyId } from "@/protocol/party";
import { useSession } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { usePartyNames } from "./use-party-names";

const withMembers = (readers: Reader[]) => readers.flatMap((reader) => [reader, ...reader.members]);

function Rows({ readers, nameOf }: { readers: Reader[]; nameOf: (party: PartyId) => string }) {
  const t = useTranslations("keys.readers");
  const { member } = useSession();
  return (
    <ul className="flex flex-col gap-3">
      {readers
        .filter(({ state }) => state !== "gone")
        .map(({ party, state, changed, verified, custody, members }) => {
          const memberId = memberIdOf(party);
          const name = <bdi className="font-medium wrap-anywhere">{nameOf(party)}</bdi>;
          return (
            <li key={party} className="flex flex-col gap-3">
              <div className="flex flex-wrap items-center gap-2">
                <Avatar name={nameOf(party)} id={memberId ?? party} size="sm" icon={memberId ? undefined : Users} />
                {memberId ? (
                  <Link href={`/members/${memberId}`} className="hover:underline">
                    {name}
                  </Link>
                ) : (
                  name
                )}
                {memberId === member.id && <Badge>{t("you")}</Badge>}
                {verified && (
                  <Badge tone="success" icon={BadgeCheck}>
                    {t("verified")}
                  </Badge>
                )}
                {changed && <Badge tone="warning">{t("changed")}</Badge>}
                {(state === "waiting" || state === "lockedOut") && <Badge>{t(state)}</Badge>}
                {custody === "assisted" && <Badge tone="warning">{t("assisted")}</Badge>}
              </div>
              {members.length > 0 && (
                <div className="ms-4 border-s ps-5">
                  <Rows readers={members} nameOf={nameOf} />
                </div>
              )}
            </li>
          );
        })}
    </ul>
  );
}

export function ReaderList({ readers }: { readers: Reader[] }) {
  const t = useTranslations("keys.readers");
  const nameOf = usePartyNames(withMembers(readers).map(({ party }) => party));
  return (
    <div className="flex flex-col gap-4">
      <Rows readers={readers} nameOf={nameOf} />
      <p className="text-sm text-muted">{t(anySpareKey(readers) ? "serverCan" : "serverCannot")}</p>
    </div>
  );
}
