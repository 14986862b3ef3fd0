/**
 * What the simulation believes, worked out without looking at any log or grant. A member's `life` counts their resets:
 * what is owed to one life is theirs to read for as long as their vault holds that life's keys.
 */
import { person } from "@/protocol/party";

export function newActor(name, id) {
  return {
    name,
    id,
    party: person(id),
    session: null,
    life: 0,
    lives: new Set([0]),
    closedVaults: [],
    everHeld: new Map(),
  };
}

/** A group or an organisation's team. `epoch` counts its replacements, which inherit nothing. */
export function newSpace(kind, ref, history, seats) {
  return {
    kind,
    ref,
    history,
    epoch: 0,
    saboteurs: new Set(),
    seats: new Map(seats.map(([actor, role]) => [actor, { role, life: actor.life }])),
  };
}

export const actorsIn = (space) => [...space.seats.keys()];
export const activeIn = (space) => actorsIn(space).filter((actor) => space.seats.get(actor).life === actor.life);
export const managersOf = (space) => activeIn(space).filter((actor) => space.seats.get(actor).role !== "holder");

export function owe(record, actor, life = actor.life) {
  record.allowed.add(actor);
  record.owed.set(actor, new Set([...(record.owed.get(actor) ?? []), life]));
}

/** @param persons Those who hold its circle themselves. */
export function newRecord(id, text, persons, space = null) {
  const record = { id, text, persons, space, epoch: space?.epoch, allowed: new Set(persons), owed: new Map() };
  for (const actor of persons) if (actor.session) owe(record, actor);
  for (const actor of space ? actorsIn(space) : []) record.allowed.add(actor);
  for (const actor of space ? activeIn(space) : []) owe(record, actor);
  return record;
}

export const isOwed = (record, actor) => [...(record.owed.get(actor) ?? [])].some((life) => actor.lives.has(life));

export function seat(records, space, actor, role) {
  space.seats.set(actor, { role, life: actor.life });
  if (!space.history) return;
  for (const record of records) if (record.space === space && record.epoch === space.epoch) owe(record, actor);
}

/** They keep what they could read, but the server no longer has to hand it to them. */
export function unseat(records, space, actor) {
  space.seats.delete(actor);
  for (const record of records) {
    if (record.space === space) record.owed.delete(actor);
  }
}
