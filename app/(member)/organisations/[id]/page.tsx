export { OrganisationScreen as default } from "@/components/organisations/organisation-screen";
