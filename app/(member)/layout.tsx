export { MemberShell as default } from "@/components/shell/member-shell";
