// Starts Swagger UI on the daemon's own specification.

// Its default validator is on the internet.
window.SwaggerUIBundle({
  url: "api/v1/openapi.json",
  dom_id: "#reference",
  validatorUrl: null,
  deepLinking: true,
  tagsSorter: "alpha",
  defaultModelsExpandDepth: 0,
});
