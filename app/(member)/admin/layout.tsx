export { AdminArea as default } from "@/components/shell/areas";
