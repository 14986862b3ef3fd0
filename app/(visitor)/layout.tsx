export { VisitorShell as default } from "@/components/shell/visitor-shell";
