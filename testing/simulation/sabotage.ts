/** What saboteurs do. The model does not hear of it, since none of it may change what an honest member can read. */
import { expect } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { wrappingKeyFrom } from "@/protocol/crypto/wrapping";
import { activeIn, managersOf } from "./model";

const FLOOD_ROTATIONS = 12;

export function sabotageFor({ pick, chance, actors, saboteurs, spaces, damage }, { changeSeat, post }) {
  const seatsOf = () => spaces.flatMap((space) => [...space.saboteurs].map((saboteur) => ({ space, saboteur })));

  const spoiling = (spoil) => async () => {
    const { space, saboteur } = pick(seatsOf()) ?? {};
    if (!space) return false;
    damage.isMended = false;
    return spoil(saboteur.script, space);
  };

  const steps = {
    async addSaboteur() {
      const saboteur = pick(saboteurs);
      const space = pick(spaces.filter((open) => managersOf(open).length > 0 && !open.saboteurs.has(saboteur)));
      if (!space) return false;
      await changeSeat(pick(managersOf(space)), space, saboteur, "holder");
      space.saboteurs.add(saboteur);
      saboteur.everIn.add(space);
    },
    async removeSaboteur() {
      const { space, saboteur } = pick(seatsOf().filter((seat) => managersOf(seat.space).length > 0)) ?? {};
      if (!space) return false;
      await changeSeat(pick(managersOf(space)), space, saboteur, null);
      space.saboteurs.delete(saboteur);
    },
    uselessGrants: spoiling((script, space) => {
      const victims = activeIn(space).filter(() => chance(0.6));
      return script.spoil(
        space.ref.subject,
        victims.map(({ party }) => party),
      );
    }),
    flood: spoiling((script, space) => script.spoil(space.ref.subject, undefined, FLOOD_ROTATIONS)),
    wrongTeamKey: spoiling((script, space) => space.kind === "team" && script.publishWrongKey(space.ref.subject)),
    async spoilDirectChat() {
      const [writer, saboteur] = [pick(actors.filter(({ session }) => session)), pick(saboteurs)];
      const chat = await openDirect(writer.session, saboteur.party);
      await post(writer, chat, [writer, saboteur]);
      await saboteur.script.spoil(chat.subject);
    },
    async badOwnKey() {
      const { script } = pick(saboteurs);
      const invalid = toBase64(new Uint8Array(1216).fill(255));
      await expect(script.rotateOwnKeysTo(invalid)).rejects.toMatchObject({ name: "AppError" });
      await script.rotateOwnKeysTo(chance(0.3) ? await wrappingKeyFrom(randomSecret()) : undefined);
    },
    async uselessHistory() {
      const receiver = pick(actors.filter(({ life }) => life > 0));
      return receiver !== undefined && (await pick(saboteurs).script.giveBackUselessHistory(receiver.party)) > 0;
    },
    async uselessAnswers() {
      if ((await pick(saboteurs).script.answerUselessly()) === 0) return false;
      damage.isMended = false;
    },
    async falseReport() {
      const { space, saboteur } = pick(seatsOf()) ?? {};
      const reader = space?.kind === "team" ? space.ref.subject : saboteur?.party;
      return reader !== undefined && (await saboteur.script.reportFalsely(reader)) > 0;
    },
  };

  const weights = {
    addSaboteur: 4,
    removeSaboteur: 1,
    uselessGrants: 7,
    flood: 1,
    wrongTeamKey: 2,
    spoilDirectChat: 1,
    badOwnKey: 1,
    uselessHistory: 2,
    uselessAnswers: 2,
    falseReport: 1,
  };
  return { steps, weights };
}
