"""Where each method comes from, keyed as in the table of methods."""

REFERENCES = {
    "Agresti & Caffo 2000": (
        "Agresti A, Caffo B (2000). Simple and effective confidence intervals for proportions and differences of "
        "proportions result from adding two successes and two failures. The American Statistician 54, 280-288."
    ),
    "Agresti & Coull 1998": (
        'Agresti A, Coull BA (1998). Approximate is better than "exact" for interval estimation of binomial '
        "proportions. The American Statistician 52, 119-126."
    ),
    "Bonett & Price 2006": (
        "Bonett DG, Price RM (2006). Confidence intervals for a ratio of binomial proportions based on paired data. "
        "Statistics in Medicine 25, 3039-3047."
    ),
    "Brown, Cai & DasGupta 2001": (
        "Brown LD, Cai TT, DasGupta A (2001). Interval estimation for a binomial proportion. Statistical Science 16, "
        "101-133."
    ),
    "Clopper & Pearson 1934": (
        "Clopper CJ, Pearson ES (1934). The use of confidence or fiducial limits illustrated in the case of the "
        "binomial. Biometrika 26, 404-413."
    ),
    "Cornfield 1956": (
        "Cornfield J (1956). A statistical problem arising from retrospective studies. Proceedings of the Third "
        "Berkeley Symposium on Mathematical Statistics and Probability 4, 135-148."
    ),
    "Fagerland, Lydersen & Laake 2014": (
        "Fagerland MW, Lydersen S, Laake P (2014). Recommended tests and confidence intervals for paired binomial "
        "proportions. Statistics in Medicine 33, 2850-2875."
    ),
    "Farrington & Manning 1990": (
        "Farrington CP, Manning G (1990). Test statistics and sample size formulae for comparative binomial trials "
        "with null hypothesis of non-zero risk difference or non-unity relative risk. Statistics in Medicine 9, "
        "1447-1454."
    ),
    "Fleiss, Levin & Paik 2003": (
        "Fleiss JL, Levin B, Paik MC (2003). Statistical Methods for Rates and Proportions, 3rd edition. Wiley."
    ),
    "Gart & Nam 1988": (
        "Gart JJ, Nam J (1988). Approximate interval estimation of the ratio of binomial parameters: a review and "
        "corrections for skewness. Biometrics 44, 323-338."
    ),
    "Gart & Nam 1990": (
        "Gart JJ, Nam J (1990). Approximate interval estimation of the difference in binomial parameters: correction "
        "for skewness and extension to multiple tables. Biometrics 46, 637-643."
    ),
    "Gart 1966": (
        "Gart JJ (1966). Alternative analyses of contingency tables. Journal of the Royal Statistical Society, "
        "Series B 28, 164-179."
    ),
    "Greenland & Robins 1985": (
        "Greenland S, Robins JM (1985). Estimation of a common effect parameter from sparse follow-up data. "
        "Biometrics 41, 55-68."
    ),
    "Katz et al. 1978": (
        "Katz D, Baptista J, Azen SP, Pike MC (1978). Obtaining confidence intervals for the risk ratio in cohort "
        "studies. Biometrics 34, 469-474."
    ),
    "Lancaster 1961": (
        "Lancaster HO (1961). Significance tests in discrete distributions. Journal of the American Statistical "
        "Association 56, 223-234."
    ),
    "Miettinen & Nurminen 1985": (
        "Miettinen O, Nurminen M (1985). Comparative analysis of two rates. Statistics in Medicine 4, 213-226."
    ),
    "Nam & Blackwelder 2002": (
        "Nam J, Blackwelder WC (2002). Analysis of the ratio of marginal probabilities in a matched-pair setting. "
        "Statistics in Medicine 21, 689-699."
    ),
    "Newcombe 1998": (
        "Newcombe RG (1998). Interval estimation for the difference between independent proportions: comparison of "
        "eleven methods. Statistics in Medicine 17, 873-890."
    ),
    "Newcombe 1998b": (
        "Newcombe RG (1998b). Improved confidence intervals for the difference between binomial proportions based on "
        "paired data. Statistics in Medicine 17, 2635-2650."
    ),
    "Newcombe 1998c": (
        "Newcombe RG (1998c). Two-sided confidence intervals for the single proportion: comparison of seven methods. "
        "Statistics in Medicine 17, 857-872."
    ),
    "Robins, Breslow & Greenland 1986": (
        "Robins J, Breslow N, Greenland S (1986). Estimators of the Mantel-Haenszel variance consistent in both "
        "sparse data and large-strata limiting models. Biometrics 42, 311-323."
    ),
    "Sato 1989": (
        "Sato T (1989). On the variance estimator for the Mantel-Haenszel risk difference. Biometrics 45, 1323-1324."
    ),
    "Tango 1998": (
        "Tango T (1998). Equivalence test and confidence interval for the difference in proportions for the "
        "paired-sample design. Statistics in Medicine 17, 891-908."
    ),
    "Walter 1975": (
        "Walter SD (1975). The distribution of Levin's measure of attributable risk. Biometrika 62, 371-374."
    ),
    "Wilson 1927": (
        "Wilson EB (1927). Probable inference, the law of succession, and statistical inference. Journal of the "
        "American Statistical Association 22, 209-212."
    ),
    "Woolf 1955": (
        "Woolf B (1955). On estimating the relation between blood group and disease. Annals of Human Genetics 19, "
        "251-253."
    ),
}
