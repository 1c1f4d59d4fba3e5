//! Made-up figures in the publishers' layouts.

use crate::support::*;

#[test]
fn macrohistory_is_deflated_by_its_cpi_and_keeps_its_gaps() {
    for bytes in [MACROHISTORY.into(), xlsx(&[("Sheet1", MACROHISTORY)])] {
        let markets = read(bytes).unwrap();
        let japan = markets.country(Some("jpn")).unwrap();
        assert_eq!((japan.years(), markets.histories().len()), (1901..=1903, 2));
        assert_close(japan.returns(0), &[0.1, f64::NAN, -0.1]);
        assert_close(japan.inflation().unwrap(), &[1.0, 1.0, 0.0]);
        assert_eq!(japan.describe_gaps(), "stocks in 1902, bills in 1901");
        assert!(markets.credit().unwrap().contains("CC BY-NC-SA"));
        assert_notice(markets.notices(), "no returns: Canada");
    }
}

#[test]
fn another_of_a_publishers_columns_can_be_asked_for() {
    let markets = read_with(MACROHISTORY, |options| {
        options.columns.insert("housing".into(), "housing_tr".into());
    });
    let usa = markets.unwrap().country(Some("US")).unwrap().select(&["real_estate"]).unwrap();
    assert_close(usa.returns(0), &[0.2]);
}

#[test]
fn shillers_decembers_make_the_years() {
    let mut sheet = String::from(
        "Made-up data\n,,,,Consumer,,,Real,,,Monthly,Real\n,S&P,,,Price,,,Total,,,Total,Total\n\
         ,Comp.,Dividend,Earnings,Index,Date,Real,Return,P/E10 or,TR P/E10 or,Bond,Bond\n\
         Date,P,D,E,CPI,Fraction,Price,Price,CAPE,TR CAPE,Returns,Returns\n",
    );
    for step in 0..27 {
        let date = f64::from(100 * (1900 + step / 12) + step % 12 + 1) / 100.0;
        let (cpi, stocks, cape, bonds) = (9 + step, 89 + step, 4 + step, 189 + step);
        sheet += &format!("{date},5,1,1,{cpi},1900.04,7,{stocks},{cape},99,1.004,{bonds}\n");
    }
    sheet += ",March price is an estimate";
    for bytes in [xlsx(&[("Disclaimer", "None"), ("Data", &sheet)]), sheet.into()] {
        let markets = read(bytes).unwrap();
        let history = &markets.histories()[0];
        assert_eq!(history.years(), 1901..=1901);
        assert_close(history.returns(0), &[0.12]);
        assert_close(history.returns(1), &[0.06]);
        assert_close(history.inflation().unwrap(), &[0.6]);
        assert_close(history.cape().unwrap(), &[15.0]);
        assert_notice(markets.notices(), "1902 is incomplete");
    }
}

#[test]
fn damodarans_columns_are_found_wherever_an_edition_puts_them() {
    let editions = [
        ",Annual Returns on Investments in,,,Value of $100,,Annual Real Returns\n\
         Year,S&P 500 (includes dividends),3-month T.Bill,US T. Bond (10-year),S&P 500,Inflation Rate,S&P 500\n\
         1928,0.21,0.1,0.32,121,0.1,0.1\n\nArithmetic Average\n1928-1928,0.21,0.1,0.32",
        ",Annual Returns on Investments in,,,Compounded Value of $ 100,,\n\
         Year,!0-year T.Bonds,Stocks,T.Bills,Stocks,Stocks - Bills,Inflation Rate\n\
         1928,32%,21%,10%,$121.00,11%,10%",
    ];
    for edition in editions {
        let markets = read(xlsx(&[("Summary", CLEAN), ("Any name", edition)])).unwrap();
        let history = &markets.histories()[0];
        assert_eq!(history.assets(), ["stocks", "bonds", "bills"]);
        assert_close(&[0, 1, 2].map(|asset| history.returns(asset)[0]), &[0.1, 0.2, 0.0]);
        assert!(markets.credit().unwrap().contains("Damodaran"));
    }
    let without_inflation = editions[1].replace("Inflation Rate", "Premium");
    assert_refused(read(without_inflation), &["`deflator`"]);
}
