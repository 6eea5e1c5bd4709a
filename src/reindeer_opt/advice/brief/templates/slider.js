// Show the values of the chosen herd. All were computed beforehand.
const slider = document.querySelector("#slider input");

function showHerd() {
  for (const output of document.querySelectorAll("#slider output")) {
    Array.from(output.children).forEach((figure, place) => (figure.hidden = place !== slider.valueAsNumber));
    const share = Number(output.children[slider.valueAsNumber].dataset.share);
    const bar = output.closest("tr").querySelector("i");
    bar.style.width = `${100 * Math.abs(share)}%`;
    bar.className = share < 0 ? "loss" : "";
  }
  slider.setAttribute("aria-valuetext", document.querySelector("#slider output").innerText);
}

if (slider) {
  slider.parentElement.hidden = false;
  slider.addEventListener("input", showHerd);
  showHerd();
}
