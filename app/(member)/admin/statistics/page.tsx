export { StatisticsScreen as default } from "@/components/admin/statistics-screen";
