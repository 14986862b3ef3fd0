/** From sending a file to the answer, on the production build, with mail on. */
import { startDns } from "@/testing/dns";
import { manyMembers, upload } from "@/testing/import-files";
import { startMailbox } from "@/testing/mailbox";
import { createServerProcess } from "@/testing/server-process";
import { timeMs } from "../measure";

const count = 10_000;

function manyPayments(): string {
  const rows = Array.from({ length: count }, (_, n) => {
    const day = new Date(Date.UTC(2020, 0, 1 + (n % 1500))).toISOString().slice(0, 10);
    return `${day},Neighbour ${n},Neighbour ${(n + 1) % count},1:30,Help with the garden`;
  });
  return ["Date,From,To,Amount,Description", ...rows].join("\n");
}

async function timeAdding(expected: number, send: () => Promise<{ imported: boolean; counts: { added: number } }>) {
  const ms = await timeMs(async () => {
    const { imported, counts } = await send();
    if (!imported || counts.added !== expected) throw new Error(`The import did not add ${expected} rows`);
  });
  return Math.round(ms);
}

export async function measureImport() {
  const [dns, mailbox] = [await startDns(), await startMailbox()];
  const server = await createServerProcess({ DNS_SERVERS: dns.address });
  try {
    await server.start();
    const { api } = await server.admin();
    await api.mail.save.mutate(mailbox.settings);
    const members = { file: upload(manyMembers(count)) };
    const payments = { file: upload(manyPayments()), answers: { history: "included" } } as const;
    return {
      import10000Ms: {
        members: await timeAdding(count, () => api.import.members.mutate(members)),
        sameMembersAgain: await timeAdding(0, () => api.import.members.mutate(members)),
        payments: await timeAdding(count, () => api.import.payments.mutate(payments)),
      },
    };
  } finally {
    await server.close();
    await mailbox.close();
    dns.close();
  }
}
