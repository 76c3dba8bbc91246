/** Made with Go's `crypto/cipher`. Apps in other languages rely on this format. */
export const PAYLOAD_VECTORS = [
  {
    case: '32 bytes: used as is',
    client_secret: '0123456789abcdef0123456789abcdef',
    payload:
      '2glPViykodChYQiOnwaq4LPlvmyAjuDaWLXekQ/bBtVYN5ZLAglc4OKazt6/0kbw8fVO0L6lZ2LaeEvN5FBSnlzF/l3A+d/vr2OJbF1wTkCfK9kozh17tsc9Mhi4A4xr/JULepUofVNqC4WqO5EusiodYs9jR1DXhrM=',
    plaintext:
      '{"access_token":"a.b.c","refresh_token":"réfresh","expires_in":60,"refresh_expires_in":43200}',
  },
  {
    case: '31 bytes: hashed',
    client_secret: 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx',
    payload:
      'iK+RHSGAkUntkpMWVT7TJQUviIouTnXzEAw56e2iTLJ1dKKVPXzgrv8Duk6q1/vKA04IDhir+4IFg7JI1RbxlvMNqFiUhIiDOq/qwtmoXqAwHFXBqowUMIZNU/H4l5gRWHuLGIIMm8BdivuAhNNTqc2qjYjbj99vw9s=',
    plaintext:
      '{"access_token":"a.b.c","refresh_token":"réfresh","expires_in":60,"refresh_expires_in":43200}',
  },
  {
    case: '64 hex digits: hashed as text',
    client_secret: '0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef',
    payload:
      'ry6QujL9nNLcj7cZB7Th8SeIcc4SmnGlmeiTVtMvQLnUizzh6kvSzFIQfQ0q/lhede4jZsChYPhSvH26npLpj4JL5dhMSdx8qy89G1BCANRG0P1eK6q8cKWL+e1JLRXRcJo40Ze/A3k+70zagvBCyYYCE01ov3XnjuE=',
    plaintext:
      '{"access_token":"a.b.c","refresh_token":"réfresh","expires_in":60,"refresh_expires_in":43200}',
  },
  {
    case: '32 characters but 33 bytes: hashed',
    client_secret: 'éxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx',
    payload:
      'I3/enEYCl/xa/4cGXIeR4lqhvaKg8aKrGEyIyHckoeRuWeP/srsj6soaWf0OwZqOTohl3aFyi+m76fyTDXIR6H7LTpkQE0ewMYTgpNRha45GsNKwOGqqCU1PQsP8PJe/eF1AN3Fd4uqKfWA1T9mS8Q5iv5gUqCeeecw=',
    plaintext:
      '{"access_token":"a.b.c","refresh_token":"réfresh","expires_in":60,"refresh_expires_in":43200}',
  },
  {
    case: '16 characters but 32 bytes: used as is',
    client_secret: 'éééééééééééééééé',
    payload:
      'yEXaB0atSxmenJdoNeRgGhKtWovwEN7LpdVjf0oiMGlrDg4BCZv6I8H3Mw2hXQwbjItykT44qSfukAG1mYL5E7fVdI7+3b6+bCfJ59wOKLk/GQDPWOo0pMSlnBC4FT6U/4TTQDRUrcSgWX9LDyWYadpRFX3SC6L1+Z0=',
    plaintext:
      '{"access_token":"a.b.c","refresh_token":"réfresh","expires_in":60,"refresh_expires_in":43200}',
  },
];
