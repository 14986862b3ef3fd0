import { pay } from "@/client/ledger/pay";
import { requestPayment } from "@/client/ledger/requests";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import type { Session } from "@/client/session";
import { ADMINS, person, team } from "@/protocol/party";
import type { Demo } from "./members";

const partyOf = ({ member }: Session) => person(member.id);

export async function seedLedger({ admin, gardener, baker, tutor }: Demo): Promise<void> {
  for (const member of [gardener, baker, tutor, admin]) {
    await pay(admin, {
      from: ADMINS,
      to: partyOf(member),
      type: "issue",
      amountMinutes: 480,
      text: "Welcome to the time bank",
    });
  }

  const cafeId = await createOrganisation(admin, {
    name: "Repair Café",
    about: "Every second Saturday in the library hall. Bring what is broken and we will mend it together.",
  });
  const cafe = team(cafeId);
  await setRole(admin, cafeId, tutor.member.id, "treasurer");
  await setRole(admin, cafeId, gardener.member.id, "member");
  await admin.api.organisations.saveAccount.mutate({
    id: cafeId,
    accountId: crypto.randomUUID(),
    name: "Tool library",
  });

  await pay(baker, { to: partyOf(gardener), amountMinutes: 150, text: "Pruning the pear tree and clearing the beds" });
  await pay(gardener, { to: partyOf(tutor), amountMinutes: 60, text: "Spanish conversation, first lesson" });
  await pay(tutor, { to: partyOf(baker), amountMinutes: 105, text: "Sourdough class for two" });
  await pay(baker, { to: cafe, amountMinutes: 120, type: "donation", text: "For bringing the mixer back to life" });
  await pay(tutor, {
    from: cafe,
    to: partyOf(gardener),
    amountMinutes: 75,
    text: "Sharpening shears",
    reference: "RC-014",
  });
  await pay(gardener, { to: partyOf(baker), amountMinutes: 20, type: "gift", text: "Thank you for the rye loaf" });
  await requestPayment(tutor, {
    payer: partyOf(gardener),
    amountMinutes: 45,
    text: "Spanish conversation, second lesson",
  });
}
