export { StatementScreen as default } from "@/components/ledger/statement-screen";
