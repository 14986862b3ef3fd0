import { readCommunity } from "../community/community";
import type { Context } from "../context/context";
import { mailEnabled } from "../mail/enabled";
import { isSetUp } from "./set-up";

/** What the sign-up and sign-in pages need to know, which anyone may. */
export async function describeDoor({ db }: Context) {
  const [{ name, demo, settings }, setUp, mail] = await Promise.all([readCommunity(db), isSetUp(db), mailEnabled(db)]);
  return { name, demo, setUp, mail, signUp: settings.signUp, custody: settings.custody };
}
