export { PaymentScreen as default } from "@/components/ledger/payment-screen";
