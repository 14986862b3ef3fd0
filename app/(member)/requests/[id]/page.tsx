export { RequestScreen as default } from "@/components/ledger/requests-screen";
