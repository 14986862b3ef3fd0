export { DataScreen as default } from "@/components/own-data/data-screen";
