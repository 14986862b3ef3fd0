// Usage: PASSWORD=… node send-message.mjs URL EMAIL RECIPIENT TEXT
import { connect, openDirect, person, sendMessage, signIn, signOut } from "quiet-hours/client";

const [url, email, recipient, text] = process.argv.slice(2);

const session = await signIn(connect(url), { email, password: process.env.PASSWORD });
try {
  const found = await session.api.members.search.query({ query: recipient });
  const named = found.filter(({ name }) => name === recipient);
  if (named.length !== 1) throw new Error(`${named.length} members are called ${recipient}.`);

  const chat = await openDirect(session, person(named[0].id));
  const { id } = await sendMessage(session, chat, { text });
  console.log(`Sent ${id}`);
} finally {
  await signOut(session);
}
