export { RequestsScreen as default } from "@/components/ledger/requests-screen";
