import { Building2, Crown, KeyRound, Shield, ShieldOff, UserMinus } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Rights } from "@/client/chat/rights";
import type { Edit } from "@/client/keyrings/plan";
import type { Reader } from "@/client/keyrings/readers";
import { memberIdOf, type PartyId } from "@/protocol/party";
import { usePartyNames } from "../../keyrings/use-party-names";
import { Avatar } from "../../ui/avatar";
import { Badge } from "../../ui/badge";
import { useConfirm } from "../../ui/confirm";
import { Menu } from "../../ui/menu";
import { useToastedAction } from "../../ui/use-action";

type Props = { readers: Reader[]; rights: Rights; seat: PartyId; onChange: (edit: Edit) => Promise<void> };

const rank = { owner: 0, manager: 1, holder: 2 };

export function Participants({ readers, rights, seat, onChange }: Props) {
  const t = useTranslations("chat.group");
  const confirm = useConfirm();
  const nameOf = usePartyNames(readers.map(({ party }) => party));
  const { run } = useToastedAction(async (edit: Edit, question?: "remove" | "handOver") => {
    const name = "party" in edit ? nameOf(edit.party) : "";
    const asked = question && {
      title: t(question),
      body: t(`${question}Body`, { name }),
      confirmLabel: t(question),
      danger: true,
    };
    if (!asked || (await confirm(asked))) await onChange(edit);
  });
  const mayHandOver =
    rights.role === "owner" || !readers.some(({ role, state }) => role === "owner" && state === "reading");

  function choices({ party, role, state }: Reader) {
    const mayUnseat = role !== "owner" || state !== "reading";
    return [
      state === "lockedOut" && { label: t("readmit"), icon: KeyRound, onSelect: () => run({ type: "readmit", party }) },
      role === "holder" && {
        label: t("promote"),
        icon: Shield,
        onSelect: () => run({ type: "role", party, role: "manager" }),
      },
      role === "manager" && {
        label: t("demote"),
        icon: ShieldOff,
        onSelect: () => run({ type: "role", party, role: "holder" }),
      },
      mayHandOver &&
        state === "reading" && {
          label: t("handOver"),
          icon: Crown,
          onSelect: () => run({ type: "role", party, role: "owner" }, "handOver"),
        },
      mayUnseat && {
        label: t("remove"),
        icon: UserMinus,
        danger: true,
        onSelect: () => run({ type: "remove", party }, "remove"),
      },
    ];
  }

  const sorted = readers.toSorted(
    (a, b) => rank[a.role] - rank[b.role] || nameOf(a.party).localeCompare(nameOf(b.party)),
  );
  return (
    <section>
      <h3 className="font-semibold">{t("participants", { count: readers.length })}</h3>
      <ul>
        {sorted.map((reader) => {
          const { party, role, state } = reader;
          const memberId = memberIdOf(party);
          const items = rights.may.manage && party !== seat ? choices(reader) : [];
          return (
            <li key={party} className="flex min-h-12 items-center gap-3">
              <Avatar id={memberId ?? party} name={nameOf(party)} size="sm" icon={memberId ? undefined : Building2} />
              <span className="min-w-0 flex-1">
                <bdi className="wrap-anywhere">{nameOf(party)}</bdi>
                {state !== "reading" && <span className="block text-sm text-muted">{t(`states.${state}`)}</span>}
              </span>
              {role !== "holder" && <Badge tone="accent">{t(`roles.${role}`)}</Badge>}
              {items.some(Boolean) && <Menu size="sm" label={t("optionsFor", { name: nameOf(party) })} items={items} />}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
