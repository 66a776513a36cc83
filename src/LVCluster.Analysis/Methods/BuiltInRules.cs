namespace LVCluster.Analysis;

/// <summary>The rule, space and start of each built-in model, as docs/models has them. An option is mentioned only if the sweep uses it.</summary>
internal static class BuiltInRules
{
    private const string StartOfDensities = "The densities started at start_predator and start_prey.";
    private const string Invasion = "A species counts as surviving if its growth rate when rare is positive.";

    /// <returns>Null for any other model.</returns>
    public static string[]? Of(string model, SweptValues swept, Citations cited) => model switch
    {
        "seasonal" =>
        [
            $"We simulated the predator-prey model with a seasonal carrying capacity ({cited["swailem2023"]}) on {RuleSentences.Hypercube(swept)}, whose sites hold any number of individuals.",
            "A step is as many random picks of an occupied site and one of its four neighbours as there are individuals at its start, and lambda, mu and sigma are probabilities for one pick.",
            "If the site has a predator, each prey on the neighbour becomes a predator with probability lambda, and then one predator on the site dies with probability mu. "
                + "If the site has prey and the neighbour's total is below the capacity, a prey is born there with probability sigma.",
            "The capacity is k_low for the first share low_fraction of each period, and k_high for the rest.",
            .. swept.Where("excess", "keep", "individuals above a capacity that has fallen stay alive"),
            .. swept.Where("excess", "cull", "random individuals above a capacity that has fallen are removed"),
            "At the start, start_predator predators and start_prey prey for each site were placed uniformly at random.",
        ],
        "exclusion" => [.. Exclusion(swept, cited), "At the start, each site independently held a predator with probability start_predator, or prey with probability start_prey."],
        "exclusion-spreading" =>
            [.. Exclusion(swept, cited), $"A run is the sum of {swept.InWords("trials")} independent trials, each of which started from one predator in a lattice full of prey."],
        "evolving" =>
        [
            .. Community("evolving efficacies and death rates", swept, cited),
            "A predator dies with its own probability mu, and replaces prey by its offspring with the mean of their two efficacies eta as probability.",
            .. Contests("efficacy", swept),
            "Offspring draw each trait from a Gaussian about the parent's, with their species' width omega, conditioned on lying between 0 (for mu, mu_floor) and 1.",
            .. swept.WhereSet("swap_period", "the predators exchange their widths for eta after every so many steps"),
        ],
        "two-predator" =>
        [
            .. Community("fixed rates", swept, cited),
            "A predator dies with probability mu_a or mu_b, and replaces prey by its offspring with probability lambda_a or lambda_b.",
            .. Contests("lambda", swept),
        ],
        "discrete-entity" =>
        [
            $"We simulated the discrete-entity model ({cited["jansen2000"]}) on {RuleSentences.Hypercube(swept)}, whose sites hold at most one predator and one prey.",
            "In each step predators and then prey move; each prey puts an offspring on one of its four neighbours with probability sigma; each predator dies with probability mu; "
                + "and a predator that has not eaten for handling_time steps eats the prey on its site, and puts an offspring on a neighbour with probability efficiency.",
            "A homogeneous species is scattered anew in each step, a diffusive one tries its number of hops to random neighbours, and a stationary one does not move.",
            "At the start, the species were placed at random with the densities start_predator and start_prey.",
        ],
        "lotka-volterra" =>
        [
            $"We simulated the well-mixed stochastic Lotka-Volterra model ({cited["mobilia2007"]}) by the direct method ({cited["gillespie1977"]}); a step is one unit of time.",
            "With A predators and B prey, a prey is born at the rate sigma B, a predator dies at mu A, and a prey becomes a predator at lambda A B / volume. "
                + "Once predators are gone, births stop at prey_cap.",
            "The counts started at volume times start_predator and start_prey, rounded.",
        ],
        "random-environment" =>
        [
            $"We integrated Lotka-Volterra equations in a random environment ({cited["dimentberg2002"]}), du/dt = −m u + k beta u v and dv/dt = alpha v (1 + ξ) − beta u v − gamma v², "
                + "for predators u and prey v, where ξ is white noise of the given intensity in Stratonovich's sense.",
            "We used Heun's method on the logarithms with the time step dt; a step is one unit of time.", StartOfDensities, Invasion,
        ],
        "seasonal-mean-field" => Equations(cited, "swailem2023", "da/dt = −mu a + lambda a b and db/dt = sigma b (1 − (a + b)/K) − lambda a b, for predators a and prey b, "
            + "where K is k_low for the first share low_fraction of each period and k_high for the rest", StartOfDensities),
        "exclusion-mean-field" =>
            Equations(cited, "mobilia2007", "da/dt = lambda a b − mu a and db/dt = sigma b (1 − a/zeta − b/rho) − lambda a b, for predators a and prey b", StartOfDensities),
        "exclusion-front" => Equations(cited, "mobilia2007",
            "∂a/∂t = diffusion_predator a″ + lambda a b − mu a and ∂b/∂t = diffusion_prey b″ + sigma b (1 − a/zeta − b/rho) − lambda a b, for predators a and prey b "
                + "in one dimension, on cells of width spacing in a window that follows the front",
            "Prey started at rho everywhere, and predators in a steep peak of height start_predator beside a reflecting wall."),
        "two-predator-mean-field" => Equations(cited, "chen2018",
            "da/dt = −mu_a a + efficiency lambda_a a c + δ a b, db/dt = −mu_b b + efficiency lambda_b b c − δ a b and dc/dt = sigma c (1 − (a + b + c)/capacity) − lambda_a a c − lambda_b b c, "
                + "for predators a and b and prey c, where δ is lambda_a − lambda_b with competition and 0 without",
            "Each species started at the density start."),
        "evolving-mean-field" => Equations(cited, "chen2018",
            "for two predators and their prey, each split over bins of efficacy eta, with predation at the mean of two efficacies and Gaussian mutations of width omega",
            "Each species started at the density start, spread evenly over the bins."),
        "patches" => Equations(cited, "jansen2000",
            "for a chain of well-mixed patches with reflecting ends, in which predators move to each neighbouring patch at the rate m/2",
            [
                .. swept.Where("local", "lotka-volterra", "a patch has dN/dt = r N − N P for prey and dP/dt = N P − mu P for predators"),
                .. swept.Where("local", "rosenzweig-macarthur", "a patch has dN/dt = r N (1 − N/capacity) − b P N/(1 + N) for prey and dP/dt = b P N/(1 + N) − mu P for predators"),
                "Each patch started at start_predator and start_prey, with ln N shifted by up to perturbation in a fixed pattern.",
            ]),
        _ => null,
    };

    private static string[] Equations(Citations cited, string source, string equations, params string[] more) =>
        [$"We solved the rate equations ({cited[source]}) {equations}.", .. more, RuleSentences.Integration(cited), Invasion];

    private static string[] Exclusion(SweptValues swept, Citations cited) =>
    [
        $"We simulated the stochastic lattice Lotka-Volterra model ({cited["mobilia2007"]}) on {RuleSentences.Hypercube(swept)}, with at most one individual on a site.",
        "Time is continuous, and a step is one unit of it. A predator dies at the rate mu, and at the rate lambda picks a neighbour at random and turns prey there into a predator. "
            + "Prey picks a neighbour at the rate sigma, and fills it if it is empty. A rate is thus shared among the neighbours, and is not a rate for each link.",
        .. swept.WhereSet("diffusion", "each individual picks a neighbour at that rate, and hops there if it is empty"),
        .. swept.WhereSet("chase", "a predator picks a neighbour at that rate, and hops there if it is empty and has more prey beside it"),
        .. swept.Where("directed", "true", "a predator always attacks the next site along x"),
    ];

    private static string[] Community(string kind, SweptValues swept, Citations cited) =>
    [
        $"We simulated the model of two predators and one prey with {kind} ({cited["chen2018"]}) on {RuleSentences.Hypercube(swept)}, with at most one individual on a site.",
        "At the start, a site held each species with probability start.",
        "A step is one attempt for each site. An attempt picks at random a site, one of its four neighbours, and one of death, predation and birth, "
            + "so the rate for a step is a third of each probability.",
        .. swept.Where("well_mixed", "true", "the partner is any site instead"),
        "Prey fills an empty neighbour with probability sigma.",
    ];

    private static IEnumerable<string> Contests(string strength, SweptValues swept) =>
        swept.Where("competition", "true", $"of two predators of different species, the one with the higher {strength} replaces the other by its offspring, with their difference as probability")
            .SelectMany(contest => swept.Where("counterattack", "false", "that happens only if the picked one is the stronger").Prepend(contest));
}
