export { ChatSettings as default } from "@/components/chat/chat-settings";
