export { NewRequestScreen as default } from "@/components/ledger/pay-screen";
