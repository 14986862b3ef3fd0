export { PayScreen as default } from "@/components/ledger/pay-screen";
