export { AdminLedgerScreen as default } from "@/components/ledger/admin-screen";
