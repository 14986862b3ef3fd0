/** What members do. Each step acts through the real client and then tells the model; it gives false if it does not apply. */
import { recover, resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { reopenVault } from "@/client/vault/reopen";
import { rotateKeys } from "@/client/vault/rotation";
import { isAppError } from "@/protocol/errors";
import { team } from "@/protocol/party";
import { createInvitation } from "@/server/core/auth/invitations";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { transact } from "@/server/platform/db/client";
import { emailOf, testPassword } from "../members";
import { activeIn, actorsIn, isOwed, managersOf, newActor, newRecord, newSpace, owe, seat, unseat } from "./model";
import { sabotageFor } from "./sabotage";

const MOST_MEMBERS = 12;
const MOST_SPACES = 8;

async function acceptAll({ session: { keyrings } }, subjects) {
  keyrings.refresh();
  for (const subject of subjects) await keyrings.readers(subject);
  for (const { subject, keyringId } of keyrings.changed()) await keyrings.accept(subject, keyringId);
}

/** As a member does who meets the notice about new keys. */
async function accepting(actor, work) {
  for (;;) {
    try {
      return await work(actor.session);
    } catch (error) {
      if (!isAppError(error, "keys_changed")) throw error;
      await acceptAll(actor, [error.details.subject]);
    }
  }
}

function noteSecrets(actor) {
  for (const [generationId, secret] of Object.entries(actor.session.vault.content.secrets))
    actor.everHeld.set(generationId, secret);
}

export function stepsFor(state) {
  const { server, pick, chance, actors, saboteurs, spaces, records, damage } = state;
  const signedUp = () => actors.filter(({ session }) => session);
  const anyoneBut = (actor, among = actors) => pick(among.filter((other) => other !== actor));
  const nextText = () => `Text ${records.length}`;
  const spaceWith = (kind, able) =>
    pick(spaces.filter((space) => (!kind || space.kind === kind) && able(space).length > 0));

  function moveTo(actor, session) {
    actor.session?.close();
    actor.session = session;
    noteSecrets(actor);
  }

  async function makePayment(payer, payment, persons, space = null) {
    const text = nextText();
    const id = await accepting(payer, (session) =>
      pay(session, { ...payment, amountMinutes: 1, text }, { repeatConfirmed: true }),
    );
    records.push(newRecord(id, text, persons, space));
  }

  async function post(writer, chat, persons, space = null) {
    const text = nextText();
    const { id } = await accepting(writer, (session) => sendMessage(session, chat, { text }));
    records.push(newRecord(id, text, persons, space));
  }

  function changeSeat(by, space, actor, role) {
    if (space.kind === "team") {
      return accepting(by, (session) =>
        setRole(session, space.ref.id, actor.id, { holder: "treasurer", manager: "manager" }[role] ?? null),
      );
    }
    const edit = role
      ? { type: "add", holders: [{ party: actor.party, role }] }
      : { type: "remove", party: actor.party };
    return accepting(by, (session) => changeGroup(session, space.ref, [edit]));
  }

  async function join(actor, invitation = undefined) {
    const session = await server.join(actor.name, { invitation });
    Object.assign(actor, newActor(actor.name, session.member.id), { recoveryKey: server.recoveryKeyOf(actor.name) });
    moveTo(actor, session);
  }

  /**
   * Has everyone online until nothing more happens. What was sealed under a spoiled generation is lost with the last
   * honest member who has it, so this comes before any step that takes such a member or their keys away.
   */
  async function mend() {
    const { db } = server;
    const progress = async () => (await db.grant.count()) + (await db.grantFault.count());
    while (!damage.isMended) {
      const before = await progress();
      for (const actor of signedUp()) {
        const subjects = spaces.filter(({ seats }) => seats.has(actor)).map(({ ref }) => ref.subject);
        await acceptAll(actor, subjects);
        await actor.session.keyrings.upkeep();
      }
      damage.isMended = before === (await progress());
    }
  }

  async function writeEverywhere() {
    for (const space of spaces) {
      for (const actor of activeIn(space)) {
        const [payee] = saboteurs;
        if (space.kind === "group") await post(actor, space.ref, [], space);
        else await makePayment(actor, { from: space.ref.subject, to: payee.party }, [payee], space);
      }
    }
    for (const writer of signedUp()) {
      const others = records.flatMap(({ persons }) => (persons.includes(writer) ? persons : []));
      for (const reader of new Set(others.filter((other) => other !== writer)))
        await post(writer, await openDirect(writer.session, reader.party), [writer, reader]);
    }
  }

  const sabotage = sabotageFor(state, { changeSeat, post });
  const steps = {
    ...sabotage.steps,
    async signUp() {
      if (actors.length === MOST_MEMBERS) return false;
      const actor = newActor(`Neighbour ${actors.length}`, null);
      await join(actor);
      actors.push(actor);
    },
    async invite() {
      if (actors.length === MOST_MEMBERS) return false;
      const actor = newActor(`Neighbour ${actors.length}`, crypto.randomUUID());
      actor.invitation = await transact(server.db, async (tx) => {
        await tx.member.create({ data: { id: actor.id, name: actor.name, searchName: actor.name, status: "invited" } });
        for (const feature of server.ctx.features) await feature.addMembers?.(tx, [actor.id]);
        return tokenIn((await createInvitation(tx, server.ctx, [actor.id]))[0].url);
      });
      actors.push(actor);
    },
    async takeInvitation() {
      const actor = pick(actors.filter(({ session }) => !session));
      if (!actor) return false;
      await join(actor, actor.invitation);
      for (const other of signedUp()) await other.session.keyrings.upkeep();
      for (const record of records.filter(({ persons }) => persons.includes(actor))) {
        const [writer] = record.persons;
        if (record.owed.get(writer).has(writer.life)) owe(record, actor);
      }
    },
    async message() {
      const writer = pick(signedUp());
      const reader = anyoneBut(writer);
      await post(writer, await openDirect(writer.session, reader.party), [writer, reader]);
    },
    async payment() {
      const payer = pick(signedUp());
      const receiver = anyoneBut(payer);
      await makePayment(payer, { to: receiver.party }, [payer, receiver]);
    },
    async rotate() {
      const actor = pick(signedUp());
      await rotateKeys(actor.session);
      noteSecrets(actor);
    },
    async newDevice() {
      const actor = pick(signedUp());
      moveTo(actor, await server.signIn(actor.name));
    },
    async recover() {
      const actor = pick(signedUp());
      moveTo(
        actor,
        await recover(server.connect(), {
          email: emailOf(actor.name),
          recoveryKey: actor.recoveryKey,
          password: testPassword,
        }),
      );
    },
    async reset() {
      await mend();
      const actor = pick(signedUp());
      const link = await transact(server.db, (tx) => issueResetLink(tx, server.ctx, actor.id));
      const { session, recoveryKey } = await resetWithNothing(server.connect(), {
        token: tokenIn(link),
        password: testPassword,
      });
      const { closedVaults } = await session.api.auth.account.query();
      const closed = closedVaults.find(({ id }) => !actor.closedVaults.some((known) => known.id === id));
      actor.closedVaults.push({ id: closed.id, recoveryKey: actor.recoveryKey, lives: actor.lives, reopened: false });
      Object.assign(actor, { recoveryKey, life: actor.life + 1, lives: new Set([actor.life + 1]) });
      moveTo(actor, session);
    },
    async reopenVault() {
      const actor = pick(signedUp());
      const closed = actor.closedVaults.at(-1);
      if (!closed || closed.reopened) return false;
      await reopenVault(actor.session, closed.id, { recoveryKey: closed.recoveryKey });
      closed.reopened = true;
      actor.lives = new Set([...actor.lives, ...closed.lives]);
    },
    async giveBackHistory() {
      const receiver = pick(actors.filter(({ life }) => life > 0));
      if (!receiver) return false;
      await mend();
      const giver = anyoneBut(receiver, signedUp());
      await accepting(giver, ({ keyrings }) => keyrings.giveBackHistory(receiver.party));
      for (const record of records) {
        const shared = record.persons.includes(giver) && record.persons.includes(receiver);
        if (shared && isOwed(record, giver) && record.owed.has(receiver)) owe(record, receiver);
      }
    },
    async foundGroup() {
      if (spaces.length === MOST_SPACES) return false;
      const owner = pick(signedUp());
      const others = signedUp().filter((actor) => actor !== owner && chance(0.5));
      const history = chance(0.5);
      const group = { name: "Group", parties: others.map(({ party }) => party), rules: { history } };
      const ref = await accepting(owner, (session) => createGroup(session, group));
      spaces.push(newSpace("group", ref, history, [[owner, "owner"], ...others.map((actor) => [actor, "holder"])]));
    },
    async foundOrganisation() {
      if (spaces.length === MOST_SPACES) return false;
      const manager = pick(signedUp());
      const id = await createOrganisation(manager.session, { name: `Workshop ${spaces.length}` });
      await server.db.account.updateMany({ where: { organisationId: id }, data: { floorMinutes: null } });
      spaces.push(newSpace("team", { id, subject: team(id) }, true, [[manager, "manager"]]));
    },
    async groupMessage() {
      const space = spaceWith("group", activeIn);
      if (!space) return false;
      await post(pick(activeIn(space)), space.ref, [], space);
    },
    async organisationPayment() {
      const space = spaceWith("team", activeIn);
      const outsider = space && pick(signedUp().filter((actor) => !space.seats.has(actor)));
      if (!outsider) return false;
      if (chance(0.5)) await makePayment(outsider, { to: space.ref.subject }, [outsider], space);
      else await makePayment(pick(activeIn(space)), { from: space.ref.subject, to: outsider.party }, [outsider], space);
    },
    async add() {
      const space = spaceWith(null, managersOf);
      const newcomer = space && pick(signedUp().filter((actor) => !space.seats.has(actor)));
      if (!newcomer) return false;
      const role = chance(0.3) ? "manager" : "holder";
      await changeSeat(pick(managersOf(space)), space, newcomer, role);
      seat(records, space, newcomer, role);
    },
    async remove() {
      const space = spaceWith(null, managersOf);
      const manager = space && pick(managersOf(space));
      const target =
        space &&
        anyoneBut(
          manager,
          actorsIn(space).filter((actor) => space.seats.get(actor).role !== "owner"),
        );
      if (!target) return false;
      await mend();
      await changeSeat(manager, space, target, null);
      unseat(records, space, target);
    },
    async leave() {
      const space = spaceWith(null, managersOf);
      const leaver = space && pick(activeIn(space).filter((actor) => space.seats.get(actor).role === "holder"));
      if (!leaver) return false;
      await mend();
      await changeSeat(leaver, space, leaver, null);
      unseat(records, space, leaver);
      // Until a team's next holder is online, outsiders still seal to the key that the leaver has.
      if (space.kind === "group") return;
      const manager = pick(managersOf(space));
      await acceptAll(manager, [space.ref.subject]);
      await manager.session.keyrings.upkeep();
    },
    async readmit() {
      const lockedOut = (space) => actorsIn(space).filter((actor) => !activeIn(space).includes(actor));
      const space = spaceWith(null, (candidate) => (managersOf(candidate).length > 0 ? lockedOut(candidate) : []));
      if (!space) return false;
      const actor = pick(lockedOut(space));
      await accepting(pick(managersOf(space)), ({ keyrings }) => keyrings.readmit(actor.party, [space.ref.subject]));
      seat(records, space, actor, space.seats.get(actor).role);
    },
    async replaceOrphan() {
      const space = pick(spaces.filter((candidate) => managersOf(candidate).length === 0));
      if (!space) return false;
      await mend();
      const maker = pick(
        actorsIn(space).filter((actor) => space.kind === "group" || space.seats.get(actor).role === "manager"),
      );
      await acceptAll(maker, [space.ref.subject]);
      await maker.session.keyrings.replaceOrphan(space.ref.subject);
      space.epoch++;
      for (const [actor, { role }] of space.seats) {
        space.seats.set(actor, { role: actor === maker && role === "holder" ? "manager" : role, life: actor.life });
      }
    },
  };

  const weights = {
    ...sabotage.weights,
    signUp: 1,
    invite: 1,
    takeInvitation: 1,
    message: 20,
    payment: 10,
    rotate: 5,
    newDevice: 2,
    recover: 1,
    reset: 2,
    reopenVault: 1,
    giveBackHistory: 3,
    foundGroup: 2,
    foundOrganisation: 2,
    groupMessage: 18,
    organisationPayment: 12,
    add: 7,
    remove: 3,
    leave: 2,
    readmit: 4,
    replaceOrphan: 3,
  };
  return { steps, mend, writeEverywhere, deck: Object.keys(steps).flatMap((name) => Array(weights[name]).fill(name)) };
}
