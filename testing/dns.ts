import dns from "dns2";

const { Packet } = dns;
const serverFailure = 2;
const noSuchName = 3;

type Zone = Record<string, { MX?: string; A?: string; AAAA?: string } | "failing">;

/** A DNS server on loopback, for `DNS_SERVERS`. `example.test` takes mail, and names outside the zone do not exist. */
export async function startDns(extra: Zone = {}) {
  const zone: Zone = { "example.test": { MX: "mail.example.test" }, ...extra };
  const asked: string[] = [];
  const server = dns.createUDPServer((request, send) => {
    const response = Packet.createResponseFromRequest(request);
    const [question] = request.questions;
    if (!question) return;
    const { name, type } = question;
    const records = zone[name.toLowerCase()];
    asked.push(name.toLowerCase());
    if (!records || records === "failing") {
      response.header.rcode = records ? serverFailure : noSuchName;
    } else {
      for (const kind of ["MX", "A", "AAAA"] as const) {
        const value = records[kind];
        if (value === undefined || Packet.TYPE[kind] !== type) continue;
        const answer = { ttl: 0, priority: 0, exchange: value, address: value };
        response.answers.push(Packet.createResourceFromQuestion(question, answer));
      }
    }
    send(response);
  });
  await server.listen(0, "127.0.0.1");
  return { address: `127.0.0.1:${server.address().port}`, zone, asked, close: () => server.close() };
}
