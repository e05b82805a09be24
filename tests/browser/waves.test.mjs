// Elevation, beams, sheets and the whole field.

import assert from "node:assert/strict";
import {
  button,
  converged,
  drag,
  look,
  materialMenu,
  openExample,
  openOn,
  scenarioOf,
  type,
} from "./drawing.mjs";
import {
  assertAccessible,
  browserTest,
  load,
  reference,
  relativeError,
  settled,
} from "./harness.mjs";
import { numberIn, tableRow } from "./plots.mjs";

const unfold = (page, text) => page.locator("summary", { hasText: text }).click();
const everyThird = (values) => values.filter((_, angle) => angle % 3 === 0);
const sharpField = (page) => page.locator(".field[data-sharp=true]").waitFor();

async function assertMeets(page, expected) {
  const { rcs_m } = await load(page, await scenarioOf(page));
  assert.ok(relativeError(everyThird(rcs_m), expected.rcs_m) < 1e-4);
}

browserTest(
  "a wave is tilted, and then made a beam whose handles are dragged",
  async ({ open }) => {
    const { scenario, expected } = await reference("elevation/tilted-steeply-te");
    const page = await openOn(open, { ...scenario, elevation_deg: undefined });
    await unfold(page, "Out of the plane");
    await type(page, "Elevation", String(scenario.elevation_deg));
    await converged(page);
    await look(page, "elevation");
    await assertMeets(page, expected);

    await button(page, "Beam").click();
    await drag(page, [0, 0], [-0.3, 0.35]);
    await type(page, "Direction of travel", "0");
    await type(page, "Waist", "0.1");
    const { focus } = (await scenarioOf(page)).source;
    assert.ok(Math.hypot(focus[0] + 0.3, focus[1] - 0.35) < 0.02, `${focus}`);
    await drag(page, [focus[0], focus[1] + 0.1], [focus[0], focus[1] - 0.3]);
    const { source, elevation_deg } = await scenarioOf(page);
    assert.ok(
      Math.abs(source.waist - 0.3) < 0.02 && elevation_deg === undefined,
      `${source.waist}`,
    );
    await converged(page);
    await sharpField(page);
    await assertAccessible(page);
    await look(page, "beam");
  },
);

browserTest("a sheet is painted on a side, and a body gets an impedance", async ({ open }) => {
  const shape = { type: "rectangle", width: 1, height: 1 };
  const page = await openOn(open, { wavelength: 1, bodies: [{ shape, material: { eps: 2 } }] });
  await drag(page, [0, 0], [0, 0]);
  await unfold(page, "Sheet");
  await button(page, "Paint it on a part").click();
  await drag(page, [-0.5, 0.3], [-0.5, -0.3]);
  const { along, impedance_ohm } = (await scenarioOf(page)).bodies[0].sheet;
  assert.ok(Math.abs(((along[1] - along[0] + 1) % 1) - 0.15) < 0.01, `${along}`);
  assert.deepEqual(impedance_ohm, [377, 0]);
  await converged(page);
  assert.ok(numberIn((await tableRow(page, "Absorption width"))[0]) > 0);
  await assertAccessible(page);
  await look(page, "sheet");
  await button(page, "Graphene").click();
  await type(page, "Fermi level", "0.6");
  assert.equal((await scenarioOf(page)).bodies[0].sheet.graphene.fermi_level_ev, 0.6);

  const { scenario, expected } = await reference("surfaces/impedance-wedge-te");
  const [wedge] = scenario.bodies;
  await load(page, { ...scenario, bodies: [{ ...wedge, material: "pec" }] });
  await page
    .getByRole("region", { name: "Layers" })
    .getByText(/polygon|body/i)
    .first()
    .click();
  await materialMenu(page).selectOption({ label: "Surface impedance" });
  await type(page, "Surface resistance", String(wedge.material.impedance_ohm[0]));
  await type(page, "Surface reactance", String(wedge.material.impedance_ohm[1]));
  await assertMeets(page, expected);
});

browserTest("the power flow, a line and the forces are shown", async ({ open }) => {
  const page = await openOn(open, (await reference("fields/gold-dimer-te")).scenario);
  const quantity = page.getByRole("combobox", { name: "Field quantity" });
  await quantity.selectOption({ label: "Power flow" });
  await settled(page);
  await unfold(page, "Forces");
  await page.locator(".forces .run[data-phase=done]").waitFor();
  const [left, right] = [await tableRow(page, "body 1"), await tableRow(page, "body 2")];
  assert.ok(numberIn(left[0]) > 0 && numberIn(left[0]) === -numberIn(right[0]), `${left} ${right}`);
  await sharpField(page);
  await look(page, "flow");

  await quantity.selectOption({ label: "Intensity |E|²" });
  await button(page, "Plot the field along a line").click();
  await drag(page, [-70, 0], [70, 0]);
  await page.getByText("The total field at 401 points").waitFor();
  await sharpField(page);
  await assertAccessible(page);
  await look(page, "line");
  await button(page, "Remove the line").click();
  assert.equal(await page.getByRole("tab", { name: "Line" }).count(), 0);

  await openExample(page, "Optical tweezers");
  await converged(page);
  await sharpField(page);
  await look(page, "tweezers");
});

browserTest("a large scene goes on to the solver that takes it", async ({ open }) => {
  const { scenario, expected } = await reference("large/coated-wing-20-te");
  const { rcs_m, converged } = await load(await open(), scenario);
  assert.ok(converged && relativeError(everyThird(rcs_m), expected.rcs_m) < 1e-4);
});
