export { Compute, GoogleAuth, gcpMetadata, Impersonated, OAuth2Client } from "google-auth-library";
