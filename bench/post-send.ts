import { type Agent, request } from "node:http";

/** Plain `node:http`, since whatever the senders cost is taken from the server's two cores. */
export function postSend(url: string, agent: Agent, cookie: string, body: string): Promise<void> {
  const headers = { cookie, "content-type": "application/json" };
  return new Promise((resolve, reject) => {
    request(`${url}/api/trpc/chat.send`, { method: "POST", agent, headers }, (response) => {
      if (response.statusCode === 200) response.resume().on("end", resolve);
      else reject(new Error(`A send was answered with ${response.statusCode}`));
    })
      .on("error", reject)
      .end(body);
  });
}
