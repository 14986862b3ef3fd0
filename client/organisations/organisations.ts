/** Changes to an organisation that change its team's keyring in the same step. */
import { AppError } from "@/protocol/errors";
import { type OrganisationRole, teamRoleOf } from "@/protocol/organisations/organisation";
import { person, team } from "@/protocol/party";
import type { Edit } from "../keyrings/plan";
import type { Session } from "../session";

export type Organisation = Awaited<ReturnType<Session["api"]["organisations"]["get"]["query"]>>;

type NewOrganisation = {
  /** The same at every attempt. One that its founder has made already is then only brought up to date. */
  id?: string;
  name: string;
  about?: string;
  /** The founder, unless an admin names someone else. */
  managerId?: string;
};

/** Gives its id. */
export async function createOrganisation(session: Session, organisation: NewOrganisation) {
  const { id = crypto.randomUUID(), name, about = "", managerId } = organisation;
  if (organisation.id && (await session.api.organisations.mine.query()).some((own) => own.id === id)) {
    await session.api.organisations.update.mutate({ id, name, about });
    return id;
  }
  const holders = [{ party: person(managerId ?? session.member.id), role: "manager" } as const];
  await session.keyrings.change({ subject: team(id), create: { holders } }, (change) =>
    session.api.organisations.create.mutate({ id, name, about, change }),
  );
  return id;
}

/** Adds, moves or (with null) removes a member. Whoever loses a place in the team can open nothing written afterwards. */
export async function setRole(session: Session, id: string, memberId: string, role: OrganisationRole | null) {
  const party = person(memberId);
  // By the log as it is now. A server that called a treasurer a plain member would get a removal that signs nothing.
  session.keyrings.refresh();
  const { keyring, changed, readers } = await session.keyrings.readers(team(id));
  if (!keyring) throw new AppError("not_found");
  if (changed) throw new AppError("keys_changed", { subject: team(id) });
  const had = readers.some((reader) => reader.party === party);
  const wanted = teamRoleOf(role);
  const submit = session.api.organisations.setRole.mutate;
  if (!had && !wanted) return submit({ id, memberId, role, change: null });

  let edit: Edit = { type: "remove", party };
  if (wanted) edit = had ? { type: "role", party, role: wanted } : { type: "add", holders: [{ party, role: wanted }] };
  await session.keyrings.changeAll([{ subject: team(id), edits: [edit] }], ([change = null]) =>
    submit({ id, memberId, role, change }),
  );
}

/** For an admin, when no manager is left: a new team with the same treasurers. It inherits no keys. */
export async function appointManager(session: Session, id: string, memberId: string) {
  await session.keyrings.change({ subject: team(id), newManager: person(memberId) }, (change) =>
    session.api.organisations.replaceTeam.mutate({ id, change }),
  );
}
