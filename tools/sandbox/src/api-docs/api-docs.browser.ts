declare const SwaggerUIBundle: (options: object) => void;

const domNode = document.getElementById('api');
SwaggerUIBundle({
  domNode,
  url: domNode?.dataset.url,
  deepLinking: true,
  // By default the document's address would be sent to a validator on the internet.
  validatorUrl: null,
});

export {};
