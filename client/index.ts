/** What the package exports as `quiet-hours/client`, for scripts that act as a member. */
export { signIn } from "./auth/sign-in";
export { signOut } from "./auth/sign-out";
export { listConversations, openDirect, readHistory } from "./chat/conversations";
export { sendMessage } from "./chat/messages";
export { pay } from "./ledger/pay";
export { connect } from "./node-connection";
export { AppError } from "@/protocol/errors";
export { person, team } from "@/protocol/party";
