import { setTimeout } from "node:timers/promises";
import type { Locator, Page } from "@playwright/test";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { limits } from "@/protocol/limits";
import { partyOf } from "@/testing/ledger";
import { mark, payTo, talkInGroup, textOf, writeTo } from "../dealings";
import { median, percentile } from "../measure";
import { withNeighbours } from "../neighbours";
import { atSignIn, onStage, signedIn, type Stage } from "../stage";
import { firstVisitScripts } from "./scripts";
import { press, roundTripsBetween, watchFor } from "./watch";

const devices = 3;
const messages = 60;
const warmUpMessages = 5;
/** A member looks at a page, or types, before pressing anything. */
const lookingMs = 1000;
const typingMs = 150;

const chatRows = 'main li a[href^="/chat/"]';
const bubbles = '[role="log"] article';

async function timePress(page: Page, target: Locator, selector: string, count: number) {
  await target.waitFor();
  await setTimeout(lookingMs);
  const watch = await watchFor(page, selector, mark, count);
  const pressedAt = await press(target);
  const shownAt = await watch.shownAt();
  const roundTrips = await roundTripsBetween(page, pressedAt, shownAt);
  await page.context().close();
  return { ms: shownAt - pressedAt, roundTrips };
}

/** Each time in a new browser profile, with no cache, no keys and no storage. The first only warms the server. */
async function onNewDevices(measure: () => ReturnType<typeof timePress>) {
  const samples = [];
  for (let device = 0; device <= devices; device++) samples.push(await measure());
  samples.shift();
  return { ms: median(samples.map(({ ms }) => ms)), roundTrips: median(samples.map(({ roundTrips }) => roundTrips)) };
}

async function sendToVisible(stage: Stage, chatId: string) {
  const [sender, reader] = [await signedIn(stage, "Gardener"), await signedIn(stage, "Driver")];
  for (const page of [sender, reader]) await page.locator(`a[href="/chat/${chatId}"]`).click();
  const samples = [];
  for (let index = 0; index < warmUpMessages + messages; index++) {
    const text = textOf(`number ${index}`);
    await sender.getByRole("textbox", { name: "Message" }).fill(text);
    const watch = await watchFor(reader, bubbles, text.trim());
    await setTimeout(typingMs);
    const pressedAt = await press(sender.getByRole("button", { name: "Send" }));
    samples.push((await watch.shownAt()) - pressedAt);
  }
  samples.splice(0, warmUpMessages);
  return { median: median(samples), p95: percentile(samples, 0.95) };
}

/** Each page has a member of its own, so that no other page has brought its keys along. */
async function populate({ server }: Stage) {
  const gardener = await server.join("Gardener");
  const [baker, tutor, driver] = [await server.join("Baker"), await server.join("Tutor"), await server.join("Driver")];
  await withNeighbours(server, gardener.community.id, limits.pageSize, async (neighbours) => {
    await writeTo(gardener, neighbours.slice(1));
    await talkInGroup(tutor, neighbours, "Street");
    await payTo(baker, neighbours);
  });
  const chat = await openDirect(driver, partyOf(gardener));
  await sendMessage(driver, chat, { text: textOf("first") });
  server.closeSessions();
  await server.query("ANALYZE");
  return chat;
}

export const measurePages = () =>
  onStage(async (stage) => {
    const chat = await populate(stage);
    const signInToChatList = await onNewDevices(async () => {
      const page = await atSignIn(stage, "Gardener");
      return timePress(page, page.getByRole("button", { name: "Sign in", exact: true }), chatRows, limits.pageSize);
    });
    const openChat = await onNewDevices(async () => {
      const page = await signedIn(stage, "Tutor");
      return timePress(page, page.locator(chatRows), bubbles, 1);
    });
    const openPayments = await onNewDevices(async () => {
      const page = await signedIn(stage, "Baker");
      return timePress(page, page.getByRole("link", { name: "Payments" }), "tbody tr", limits.pageSize);
    });
    const visitor = await signedIn(stage, "Gardener");
    const { compressedBytes } = await firstVisitScripts(visitor);
    await visitor.context().close();
    return {
      signInToChatList,
      openChat,
      openPayments,
      firstVisitScriptKB: compressedBytes / 1000,
      sendToVisibleMs: await sendToVisible(stage, chat.id),
    };
  });
