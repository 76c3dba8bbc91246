const link = document.getElementById('open-app')?.getAttribute('href');
if (link) location.replace(link);

export {};
