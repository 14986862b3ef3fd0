export { OrganisationsScreen as default } from "@/components/organisations/organisations-screen";
