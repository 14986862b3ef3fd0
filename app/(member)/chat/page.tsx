/** The layout shows whichever chat the address names, so that moving between chats needs no request. */
export default function ChatPage() {
  return null;
}
