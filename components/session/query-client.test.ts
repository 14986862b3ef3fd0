import { QueryObserver } from "@tanstack/react-query";
import { expect, onTestFinished, test } from "vitest";
import { createQueryClient } from "./query-client";

/** A screen whose first answer is on its way while the server's text changes. */
function loadingScreen() {
  const client = createQueryClient();
  const server = { text: "old", asked: 0 };
  let arrive;
  const arrival = new Promise((resolve) => (arrive = resolve));
  async function queryFn() {
    const { text } = server;
    server.asked++;
    await arrival;
    return text;
  }
  const observer = new QueryObserver(client, { queryKey: ["board", "private"], queryFn });
  onTestFinished(observer.subscribe(() => undefined));
  server.text = "new";
  return { client, server, arrive, shown: () => observer.getCurrentResult().data };
}

test("news during a first load is shown, after one more request however much came", async () => {
  const { client, server, arrive, shown } = loadingScreen();
  const news = [1, 2, 3].map(() => client.invalidateQueries({ queryKey: ["board"] }));
  arrive();
  await Promise.all(news);
  expect([shown(), server.asked]).toEqual(["new", 2]);
});

test.each([
  ["old", "new"],
  ["other", "old"],
])("news for data that is %s is judged by what the first load brings", async (wanted, expected) => {
  const { client, arrive, shown } = loadingScreen();
  const news = client.invalidateQueries({ queryKey: ["board"], predicate: ({ state }) => state.data === wanted });
  arrive();
  await news;
  expect(shown()).toBe(expected);
});
