"""Every result that the README and the report quote, as the words that they must hold.

The manual's scores of our set are here too. Each topic yields a page and a phrase that it builds from the
notebooks' records.
"""

import re

from records import ROOT, claim, in_words, interval, numbers, printed, span, table

from thermo_core.models.lattice.shift import HIGHEST_PRESSURE

README, REPORT, MANUAL = "README.md", "docs/report.md", "docs/general.md"
TWIN = "Lattice (general2's twin, anchored)"
TWO_LIQUIDS, HIGH_PRESSURE = "Two liquids, |Δ logit x|", "Bubble points at 0.5-20 MPa, |ΔP/P| (%)"

# Numbers that are no results: names, cross-references, and conditions that we chose.
NOT_RESULTS = [
    r"\b(1991|1998)\b",
    r"\b(Tables?|Eqs?\.|Figs?\.|Figure) \d( and \d)?",
    r"\bnotebooks? \d\db?((, | and | to )\d\db?)*",
    r"\b\d(,\d)*-[a-z]{4}",
    r"\b(CO2|C3 to C8|Python 3\.11|UNIFAC 2\.0|E-PPR78|kij = 0|95% intervals|up to 500 kPa)",
]


def verdict(record):
    return record["verdict"].capitalize()


def slips():
    effects = table("errata_effects", "Slip")

    def errors(slip):
        row = effects[effects.index.str.startswith(slip)].iloc[0]
        values = row[["As in our copy", "Corrected"]]
        return row["Quantity"], *(f"{abs(value):.0f}% {'high' if value > 0 else 'low'}" for value in values)

    quantity, copy, corrected = errors("1998, Eqs. 8 and 9")
    [T] = numbers(quantity, "octane at # K")
    yield REPORT, f"octane's vapour pressure at {T:.0f} K is {copy}, and with it {corrected}"
    _, copy, corrected = errors("1998, Eqs. 3 and 5")
    yield REPORT, f"hexane's vapour pressure only from {corrected} to {copy}"
    yield REPORT, f"{in_words(len(table('errata_table3')))} names in Table 3"


def pure_fluids():
    pressure, propane = claim("01", "alkanes' vapour pressures"), claim("01", "as small as propane")
    alkanes, ethers = claim("01", "Liquid densities of the C3"), claim("01", "Liquid densities of ethers")
    P, liquid, ether = (f"{record['value']:.1f}%" for record in (pressure, alkanes, ethers))
    yield (
        README,
        f"| {verdict(pressure)} | The mean error is {P}, though propane's is {propane['value']:.0f}%",
    )
    for record in (alkanes, ethers):
        yield README, f"| {verdict(record)} | The mean errors are {liquid} and {ether}"
    yield REPORT, f"light alkanes to {P}"
    yield REPORT, f"{P} in vapour pressure and {liquid} in liquid density"
    yield REPORT, f"vapour density, {claim('01', 'Vapour densities')['value']:.1f}%, just misses"
    yield REPORT, f"densities are within {ether} on average"
    yield REPORT, f"vapour pressure is {propane['value']:.0f}% high on average"
    low, high = printed("01", "critical temperatures are # to # times")
    yield REPORT, f"critical temperatures are about {50 * (low + high) - 100:.0f}% too high"
    [error] = printed("01", "1-hexanol at 540 K: vapour pressure off by #%")
    yield REPORT, f"at 540 K, the vapour pressure of 1-hexanol is {-error:.0f}% low"


def table3():
    rows = table("lattice_table3", "Mixture")
    measured = rows.dropna(subset="Points")
    some, every = in_words(len(measured)), in_words(len(rows))
    yield REPORT, f"match {some} of the {every} rows"
    yield REPORT, f"on the {some} mixtures for which we found measurements"
    yield README, f"of {in_words(len(rows) - len(measured))} of the 1998 paper's {every} mixtures"

    excess, close = claim("03", "on the five rows"), claim("03", "are those of Table 3")
    most = f"exceeds the printed one by more than {excess['value']:.3f}"
    yield README, f"{some} mixtures with measurements | {verdict(excess)} | None of our errors"
    yield README, most
    yield REPORT, most
    yield (
        REPORT,
        f"Of its {2 * len(measured)} errors for which we have measurements, {close['value']:.0f} are",
    )
    smaller = sum(
        (measured[f"Printed {e}"] - measured[f"Lattice {e}"] > 0.01).sum() for e in ("AADX", "AADY")
    )
    yield REPORT, f"within 0.01 of ours, and {in_words(smaller)} more are larger than ours"
    yield REPORT, f"The last, {rows.loc['heptane + dibutyl ether', 'Printed AADX']} in $x$"

    ketone = table("lattice_cross_energy", "Mixture").loc["hexane + 2-butanone"]
    yield REPORT, f"two phases at only {ketone['Eq. 7 points']} points"
    yield REPORT, f"of {ketone['Geometric AADX']}, where the paper prints {ketone['Printed AADX']}"
    yield REPORT, f"and Eq. 7 gives {ketone['Eq. 7 AADX']}"
    fig5 = table("lattice_mixture_errors", "Figure", "Model").loc["5", "Mean error in P (%)"]
    published, geometric = fig5["Lattice (published)"], fig5["Geometric mean in place of Eq. 7"]
    yield REPORT, f"are {published:.0f}% off, against {geometric}% by the geometric mean"

    hexanes = table("lattice_table3_raoult", "Mixture").loc["hexane + 2,3-dimethylbutane"]
    miss = f"our error is {hexanes['Raoult AADX'] / hexanes['AADX']:.0f} times the printed one"
    yield README, f"| {verdict(claim('03', 'for hexane + 2,3'))} | Against Raoult's law {miss}"
    yield REPORT, miss


def against_unifac():
    few, no_alcohols = (
        claim("03", "five of the paper's sets"),
        claim("07", "corpus's binaries without alcohols"),
    )
    yield README, f"| {verdict(few)} | Its mean flash error in vapour composition is {interval(few)} times"
    yield REPORT, f"is {interval(few)} times UNIFAC's"
    yield REPORT, f"a mean error within {few['at_most'][0]} times"
    yield REPORT, f"without them the ratio is {interval(no_alcohols, 1)}"

    whole = claim("07", "public corpus's binaries$")
    flash = table("audit_subsets", "Measure", "Subset").loc["Flash", "all"]
    count, medians = flash["Binaries"], flash["Ratio of medians"]
    yield (
        README,
        f"the {count} public binaries that it covers | {verdict(whole)} | It is {interval(whole, 1)}",
    )
    yield README, f"the ratio of the medians is {medians}"
    yield (
        REPORT,
        f"over {count} public binaries, its error in vapour composition is {whole['value']:.1f} times",
    )
    yield REPORT, f"{count} have measured vapour compositions"
    yield (
        REPORT,
        f"{flash['Lattice']:.3f} against UNIFAC's {flash['UNIFAC']:.3f}, a ratio of {interval(whole, 1)}",
    )
    yield REPORT, f"the ratio of the medians is still {medians}"
    yield REPORT, f"the 1998 paper's main claim {whole['if_looser']}"

    summary = table("audit_summary", "Public corpus")
    ours, original, _ = summary.loc["binaries with parameters"]
    yield REPORT, f"It has {summary.loc['binaries in range'].iloc[0]:,.0f} binaries at low pressure"
    yield REPORT, f"groups cover {ours:,.0f} and original UNIFAC covers {original:,.0f}"


def anisole():
    yield REPORT, f"to within {claim('04', 'follows from Zc')['value']}"
    constants = table("anisole_table1", "compound").loc["anisole"]
    from_Zc, from_Tb = constants["omega_from_Zc"], constants["omega_from_Tb"]
    yield REPORT, f"It gives anisole {from_Zc:.2f}, where its boiling point gives {from_Tb:.2f}"

    table2 = table("anisole_table2", "solute")
    wins = (table2["printed_PACT_K2_percent"] < table2["printed_PR_K2_percent"]).sum()
    yield REPORT, f"the smaller error on all {wins} isotherms"
    yield REPORT, f"anisole is {span(-table2.loc['anisole', 'PR_Psat_percent'])}% too low"
    yield REPORT, f"for anisole are {span(table2.loc['anisole', 'printed_PR_K2_percent'])}%"

    def kept(parameters, K):
        return int(claim("05", f"{parameters} parameters, our PACT keeps Table 2's bound on {K}")["value"])

    first, second = (kept("Table 1's", K) for K in ("K1", "K2"))
    yield REPORT, f"for {first} of the {len(table2)} isotherms, and that on $K_2$ for {second}"
    yield REPORT, f"for only {kept('fitted', 'K1')} and {kept('fitted', 'K2')} isotherms"
    [boils] = printed("04", "PACT (reconstruction, Table 1) boils anisole at # K")
    yield REPORT, f"boil anisole at {boils:.0f} K and not at {constants['tabulated_Tb_K']:.0f} K"


def aromatics():
    solutes, isotherms, points = table("aromatics_selection", "fate").loc["scored"]
    yield REPORT, f"{points} usable points, on {isotherms} isotherms of CO₂ with {solutes} aromatics"
    yield REPORT, f"On {solutes} other aromatics"

    errors = table("aromatics_errors", "model")
    for label, model in {
        "PACT, no": "PACT (reconstruction)",
        "PACT, fitted": "PACT (reconstruction), kij fitted",
        "the paper's recipe, fitted": "Peng-Robinson (paper's constants)",
        "handbook constants, fitted": "Peng-Robinson",
        "handbook constants, no": "Peng-Robinson, kij 0",
    }.items():
        K1, K2, _ = errors.loc[model]
        yield REPORT, f"{label} $k_{{ij}}$ | {K1} | {K2} |"

    K1, K2 = claim("05b", "as good on K1"), claim("05b", "a fitted kij on K2")
    for record in (K1, K2):
        yield README, f"| {verdict(record)} | On {solutes} other aromatics"
    yield README, f"a median {interval(K1)} times its rival's for CO2, and {interval(K2)} times"
    yield REPORT, f"a median {interval(K1)} times"
    paper = table("aromatics_ratios", "part").loc["the paper's Table 2", "K2 ratio"].split()[0]
    yield REPORT, f"won with a ratio of {paper}, ours has {interval(K2)}"
    ratio = "over that with the paper's constants: # [# to #]"
    yield REPORT, f"$K_2$ to {interval(printed('05b', f'Peng-Robinson {ratio}'))} of that"
    yield REPORT, f"cuts it to {interval(printed('05b', f'boiling point) {ratio}'))}"

    variants = table("aromatics_variants", "variant")
    K1, K2 = (variants[f"{K} error (%)"].str.split().str[0].astype(float) for K in ("K1", "K2"))
    yield REPORT, f"these {len(variants)} versions"
    yield REPORT, f"stays between {K2.min():.0f} and {K2.max():.0f}%"
    yield REPORT, f"runs from {span(K1, 1)}%"
    yield REPORT, f"$K_1$ to {K1['No multipoles']}%, but improves $K_2$ to {K2['No multipoles']:.0f}%"


def bubble_means(measure):
    """By source, with the better UNIFAC's as "Yardstick"."""
    means = table("general_bubble_points", "Measure", "Over binaries", "Source").loc[measure, "mean"]
    return means.assign(Yardstick=means.filter(like="UNIFAC").min(axis=1))


def accuracy_rows():
    """Each row of the manual's table, by its label. The report has some of them."""
    rows = {}
    for label, measure, source, form in [
        ("Bubble pressure, archive", "|ΔP/P| (%)", "archive", "{:.1f}%"),
        ("Bubble pressure, KDB", "|ΔP/P| (%)", "KDB", "{:.1f}%"),
        ("Vapour mole fraction, KDB", "|Δy|", "KDB", "{:.4f}"),
    ]:
        count, ours, theirs = bubble_means(measure).loc[source, ["Binaries", TWIN, "Yardstick"]]
        lead = interval(claim("08", f"{measure} on reserved binaries ({source})"))
        rows[label] = f"| {label} | {count:.0f} | {form.format(ours)} | {form.format(theirs)} | {lead} |"
    others = table("general_other_properties", "Measure")
    for label, measure, form in [
        ("ln γ∞, archive", "|Δ ln γ∞|, archive", "{:.2f}"),
        ("ln γ∞, Brouwer", "|Δ ln γ∞|, Brouwer", "{:.2f}"),
        ("Excess enthalpy, J/mol", "Excess enthalpy, |ΔH| (J/mol)", "{:.0f}"),
        ("ln(x1/x2) of a liquid beside another", TWO_LIQUIDS, "{:.2f}"),
        ("Ternary bubble pressure", "Ternary bubble points, |ΔP/P| (%)", "{:.1f}%"),
        ("Bubble pressure at 0.5-20 MPa", HIGH_PRESSURE, "{:.1f}%"),
    ]:
        count, ours, theirs, lead = others.loc[
            measure, ["Mixtures", "Our mean", "Its mean", "Ratio of means"]
        ]
        rows[label] = f"| {label} | {count} | {form.format(ours)} | {form.format(theirs)} | {lead} |"
    return rows


def our_accuracy():
    rows = accuracy_rows()
    for label, row in rows.items():
        yield MANUAL, row
        if label.endswith(("pressure, archive", "KDB", "Brouwer", "J/mol")):
            yield REPORT, row

    def both(values, form):
        return "; ".join(form.format(values[source]) for source in ("archive", "KDB"))

    covered = table("general_coverage", "Source", "Model")["Covered (%)"].unstack()
    ours, theirs = covered[TWIN], covered.filter(like="UNIFAC").max(axis=1)
    yield README, f"| {both(ours, '{:.0f}%')} | {both(theirs, '{:.0f}%')} |"
    yield REPORT, f"covers {ours['archive']:.0f}% of the archive's"
    yield REPORT, f"against UNIFAC's {theirs['archive']:.0f}%"

    means = bubble_means("|ΔP/P| (%)")
    yield README, "archive ({archive} binaries); KDB ({KDB})".format(**means["Binaries"])
    yield README, f"| {both(means[TWIN], '{:.1f}%')} | {both(means['Yardstick'], '{:.1f}%')} |"
    beyond = table("general_beyond_unifac", "Source")
    errors = beyond["Mean |ΔP/P| (%)"]
    yield README, "archive ({archive}); KDB ({KDB}) | ".format(**beyond["Binaries"]) + both(errors, "{}%")
    yield REPORT, f"its pressure error is {errors['archive']}%"
    yield MANUAL, "{archive}% on the archive and {KDB}% on KDB".format(**errors)

    unseen = table("aromatics_lattice", "measure")["unseen"]
    yield REPORT, f"For the {unseen['solutes']} aromatics that the twin never saw"
    yield REPORT, f"{unseen['K2 ratio to PACT']} times our PACT's, but {unseen['K2 ratio to Peng-Robinson']}"


def our_limits():
    unseen = table("general_pure", "Compounds").loc["unseen", "Vapour pressure (%)"]
    for page in (README, MANUAL):
        yield page, f"a median error of {span(unseen)}% in vapour pressure"
    yield README, f"warns above {HIGHEST_PRESSURE / 1e6:.0f} MPa"
    count, within, _ = table("general_bounds", "Model", "Bound").loc[TWIN, "Any"]
    yield MANUAL, f"Of {count:.0f} reserved binaries, {within:.0f}% stay"
    families = table("general_families", "measure", "family").loc["pressure", TWIN]
    yield MANUAL, f"mean pressure errors of {span(families[['water', 'phenol', 'amine']])}%"
    older = table("general_other_properties", "Measure")["Mean over the general set's"]
    yield MANUAL, f"with {older[HIGH_PRESSURE]} times"
    fluids = table("general_critical_points", "Deviation")
    Tc, density = fluids.loc[["Critical temperature (K)", "Liquid density, a fluid's mean (%)"], "Mean"]
    yield MANUAL, f"Over {fluids['Fluids'].iloc[0]} fluids of CoolProp"
    yield MANUAL, f"of {Tc} K in the critical temperature, and {density}% in"


def speed():
    """No notebook is timed, so these follow the table that `make bench` printed."""
    text = (ROOT / "benchmarks" / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\w -]+) \| (1|1,000) \|(?:[^|\n]*\|){4} ([\d.]+) \|$", text, re.MULTILINE)
    ratios = {(work, states): float(ratio) for work, states, ratio in rows}
    yield README, "On 1,000 states of propane + decane"
    yield README, f"about {ratios['Lattice bubble', '1,000']:.0f} times faster"
    alone = [1 / ratio for (_, states), ratio in ratios.items() if states == "1"]
    yield README, f"compiled libraries are {span(alone)} times faster"


TOPICS = [slips, pure_fluids, table3, against_unifac, anisole, aromatics, our_accuracy, our_limits, speed]
