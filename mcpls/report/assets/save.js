// Each button carries its file, gzipped and in Base64.
for (const button of document.querySelectorAll("button.save")) {
  button.onclick = async () => {
    const packed = Uint8Array.from(atob(button.dataset.file), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await new Response(stream).blob());
    link.download = button.dataset.name;
    link.click();
  };
}
